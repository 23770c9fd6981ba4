-- Generated readings.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0002');
CREATE TABLE alert_steps (
	id INTEGER NOT NULL, 
	alert_id INTEGER NOT NULL, 
	time_s BIGINT NOT NULL, 
	recorded_s BIGINT NOT NULL, 
	step TEXT NOT NULL, 
	level SMALLINT NOT NULL, 
	reason TEXT NOT NULL, 
	who TEXT, 
	CONSTRAINT pk_alert_steps PRIMARY KEY (id), 
	CONSTRAINT fk_alert_steps_alert_id FOREIGN KEY(alert_id) REFERENCES alerts (id)
);
INSERT INTO "alert_steps" VALUES(1,1,1709506800,1797757250,'raised',3,'{"template":"{told} One step shows this: confirm by re-reading now. Until then, treat it as real.","values":{"told":{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":12.0,"warning":4.0,"alarm":10.0}}}}',NULL);
INSERT INTO "alert_steps" VALUES(2,1,1709593200,1797757250,'escalated',4,'{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":12.0,"warning":4.0,"alarm":10.0}}',NULL);
INSERT INTO "alert_steps" VALUES(3,2,1709506800,1797757250,'raised',2,'{"template":"{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.","values":{"value":16.0,"share":0.35555555555555557,"limit":45.0}}',NULL);
INSERT INTO "alert_steps" VALUES(4,3,1709506800,1797757250,'raised',3,'{"template":"{value:.1f} mm is {jump:+.1f} mm off the trend: confirm by re-reading.","values":{"value":16.0,"jump":10.0}}',NULL);
INSERT INTO "alert_steps" VALUES(5,4,1709593200,1797757250,'raised',3,'{"template":"{told} Chance of passing the allowable {limit:.1f} mm: {chance:.0%}.","values":{"told":{"template":"Final value {value:.1f} mm ({low:.1f} to {high:.1f}).","values":{"value":66.82,"low":26.8,"high":210.89}},"limit":45.0,"chance":0.788}}',NULL);
INSERT INTO "alert_steps" VALUES(6,5,1709593200,1797757250,'raised',3,'{"template":"{told} Forecast: {ahead:.0%}.","values":{"told":{"template":"The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.","values":{"now":1.374,"least":1.374}},"ahead":3.279}}',NULL);
INSERT INTO "alert_steps" VALUES(7,6,1709593200,1797757250,'raised',2,'{"template":"{told} Forecast: {ahead:.1f} m.","values":{"told":{"template":"Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.","values":{"now":3.067,"least":1.3810000000000002,"bolts":4.0}},"ahead":5.727}}',NULL);
INSERT INTO "alert_steps" VALUES(8,1,1797757251,1797757251,'acknowledged',4,'{"template":"{note}","values":{"note":""}}','engineer');
INSERT INTO "alert_steps" VALUES(9,2,1797757251,1797757251,'acknowledged',2,'{"template":"{note}","values":{"note":""}}','engineer');
INSERT INTO "alert_steps" VALUES(10,3,1797757251,1797757251,'acknowledged',3,'{"template":"{note}","values":{"note":""}}','engineer');
INSERT INTO "alert_steps" VALUES(11,4,1797757251,1797757251,'acknowledged',3,'{"template":"{note}","values":{"note":""}}','engineer');
INSERT INTO "alert_steps" VALUES(12,5,1797757251,1797757251,'acknowledged',3,'{"template":"{note}","values":{"note":""}}','engineer');
INSERT INTO "alert_steps" VALUES(13,6,1797757251,1797757251,'acknowledged',2,'{"template":"{note}","values":{"note":""}}','engineer');
INSERT INTO "alert_steps" VALUES(14,2,1797757254,1797757255,'escalated',3,'{"template":"{cause} {told}","values":{"cause":{"template":"The settings changed: {changes}.","values":{"changes":{"template":"{key} from {old} to {new}","values":{"key":"sections.K1+000.allowable_mm","old":"45","new":"40"}}}},"told":{"template":"{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.","values":{"value":28.0,"share":0.7,"limit":40.0}}}}',NULL);
INSERT INTO "alert_steps" VALUES(15,7,1797757254,1797757255,'raised',3,'{"template":"{points} last read {days:.1f} days ago; due every {interval:g} d.","values":{"points":"crown","days":1020.4172916666685,"interval":0.5}}',NULL);
CREATE TABLE alerts (
	id INTEGER NOT NULL, 
	section_id INTEGER, 
	point_id INTEGER, 
	rule TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	level SMALLINT NOT NULL, 
	reason TEXT NOT NULL, 
	raised_s BIGINT NOT NULL, 
	changed_s BIGINT NOT NULL, 
	alarm_reason TEXT, 
	acknowledged_by TEXT, 
	silenced_until_s BIGINT, 
	open BOOLEAN NOT NULL, 
	CONSTRAINT pk_alerts PRIMARY KEY (id), 
	CONSTRAINT fk_alerts_point_id FOREIGN KEY(point_id) REFERENCES points (id), 
	CONSTRAINT fk_alerts_section_id FOREIGN KEY(section_id) REFERENCES sections (id)
);
INSERT INTO "alerts" VALUES(1,1,1,'rate','',4,'{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":12.0,"warning":4.0,"alarm":10.0}}',1709506800,1709593200,NULL,'engineer',NULL,1);
INSERT INTO "alerts" VALUES(2,1,1,'displacement','',3,'{"template":"{cause} {told}","values":{"cause":{"template":"The settings changed: {changes}.","values":{"changes":{"template":"{key} from {old} to {new}","values":{"key":"sections.K1+000.allowable_mm","old":"45","new":"40"}}}},"told":{"template":"{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.","values":{"value":28.0,"share":0.7,"limit":40.0}}}}',1709506800,1797757254,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(3,1,1,'jump','',3,'{"template":"Read again at {value:.1f} mm: the jump of {jump:+.1f} mm is real.","values":{"value":28.0,"jump":10.0}}',1709506800,1709506800,NULL,'engineer',NULL,1);
INSERT INTO "alerts" VALUES(4,1,1,'forecast','',3,'{"template":"{told} Chance of passing the allowable {limit:.1f} mm: {chance:.0%}.","values":{"told":{"template":"Final value {value:.1f} mm ({low:.1f} to {high:.1f}).","values":{"value":66.82,"low":26.8,"high":210.89}},"limit":40.0,"chance":0.854}}',1709593200,1709593200,NULL,'engineer',NULL,1);
INSERT INTO "alerts" VALUES(5,1,NULL,'support','',3,'{"template":"{told} Forecast: {ahead:.0%}.","values":{"told":{"template":"The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.","values":{"now":1.374,"least":1.374}},"ahead":3.279}}',1709593200,1709593200,NULL,'engineer',NULL,1);
INSERT INTO "alerts" VALUES(6,1,NULL,'plastic_zone','',2,'{"template":"{told} Forecast: {ahead:.1f} m.","values":{"told":{"template":"Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.","values":{"now":3.067,"least":1.3810000000000002,"bolts":4.0}},"ahead":5.727}}',1709593200,1709593200,NULL,'engineer',NULL,1);
INSERT INTO "alerts" VALUES(7,1,NULL,'overdue','',3,'{"template":"{points} last read {days:.1f} days ago; due every {interval:g} d.","values":{"points":"crown","days":1020.4172916666685,"interval":0.5}}',1797757254,1797757254,NULL,NULL,NULL,1);
CREATE TABLE audit (
	id INTEGER NOT NULL, 
	time_s BIGINT NOT NULL, 
	who TEXT NOT NULL, 
	action TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	why TEXT NOT NULL, 
	CONSTRAINT pk_audit PRIMARY KEY (id)
);
INSERT INTO "audit" VALUES(1,1797757252,'engineer','close','K1+020','');
INSERT INTO "audit" VALUES(2,1797757255,'site.toml','setting','sections.K1+000.allowable_mm from 45 to 40','The file was saved at 2026-12-20 18:00.');
CREATE TABLE deliveries (
	id INTEGER NOT NULL, 
	message_id INTEGER NOT NULL, 
	address TEXT NOT NULL, 
	attempts INTEGER NOT NULL, 
	next_attempt_s BIGINT NOT NULL, 
	sent_s BIGINT, 
	last_error TEXT, 
	CONSTRAINT pk_deliveries PRIMARY KEY (id), 
	CONSTRAINT fk_deliveries_message_id FOREIGN KEY(message_id) REFERENCES outbox (id), 
	CONSTRAINT uq_deliveries_message_id UNIQUE (message_id, address)
);
INSERT INTO "deliveries" VALUES(1,1,'unusable',1,1797757285,NULL,'the environment variable GENERATED_ENGINEER_URL is not set');
INSERT INTO "deliveries" VALUES(2,2,'unusable',1,1797757285,NULL,'the environment variable GENERATED_ENGINEER_URL is not set');
CREATE TABLE drives (
	id INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	name TEXT NOT NULL, 
	CONSTRAINT pk_drives PRIMARY KEY (id), 
	CONSTRAINT uq_drives_key UNIQUE ("key")
);
INSERT INTO "drives" VALUES(1,'main','main');
CREATE TABLE events (
	id INTEGER NOT NULL, 
	section_id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	point_key TEXT NOT NULL, 
	time_s BIGINT NOT NULL, 
	import_id INTEGER NOT NULL, 
	sheet TEXT NOT NULL, 
	"row" INTEGER NOT NULL, 
	current BOOLEAN NOT NULL, 
	note TEXT NOT NULL, 
	CONSTRAINT pk_events PRIMARY KEY (id), 
	CONSTRAINT fk_events_import_id FOREIGN KEY(import_id) REFERENCES imports (id), 
	CONSTRAINT fk_events_section_id FOREIGN KEY(section_id) REFERENCES sections (id)
);
INSERT INTO "events" VALUES(1,2,'monitoring_ended','',1709506800,2,'',0,1,'');
CREATE TABLE face_positions (
	id INTEGER NOT NULL, 
	drive_id INTEGER NOT NULL, 
	stage TEXT NOT NULL, 
	time_s BIGINT NOT NULL, 
	import_id INTEGER NOT NULL, 
	sheet TEXT NOT NULL, 
	"row" INTEGER NOT NULL, 
	current BOOLEAN NOT NULL, 
	chainage_m DOUBLE NOT NULL, 
	CONSTRAINT pk_face_positions PRIMARY KEY (id), 
	CONSTRAINT fk_face_positions_drive_id FOREIGN KEY(drive_id) REFERENCES drives (id), 
	CONSTRAINT fk_face_positions_import_id FOREIGN KEY(import_id) REFERENCES imports (id)
);
CREATE TABLE held_rows (
	id INTEGER NOT NULL, 
	import_id INTEGER NOT NULL, 
	sheet TEXT NOT NULL, 
	"row" INTEGER NOT NULL, 
	reason TEXT NOT NULL, 
	cells TEXT NOT NULL, 
	resolved_s BIGINT, 
	CONSTRAINT pk_held_rows PRIMARY KEY (id), 
	CONSTRAINT fk_held_rows_import_id FOREIGN KEY(import_id) REFERENCES imports (id)
);
CREATE TABLE imports (
	id INTEGER NOT NULL, 
	file_name TEXT NOT NULL, 
	original TEXT, 
	fingerprint TEXT NOT NULL, 
	time_s BIGINT NOT NULL, 
	who TEXT NOT NULL, 
	summary TEXT NOT NULL, 
	undone_s BIGINT, 
	CONSTRAINT pk_imports PRIMARY KEY (id)
);
INSERT INTO "imports" VALUES(1,'readings.csv','8577d637ec0e9aaa7999.csv','8577d637ec0e9aaa7999f9d330ccf839e4c5c816796e3d2f4cc3831a3090747f 735b00125a090e4d',1797757247,'surveyor','readings.csv: 9 new readings.
  New sections (2): K1+000, K1+020
  New points (2): K1+000 crown, K1+020 crown
  Read: The text is utf-8.
  Read: Columns are separated by commas.
  Read: Dates are year first; a time without a zone is Asia/Tokyo.
  Read: each point (settlements): totals in mm from column E (value_mm); positive is closing (as in the plain file).
  Read: Column A (time) is the time.
  Read: Column B (section) is the section.
  Read: Column C (point) is the point.
  Read: Column D (kind) is the kind.
  Read: Column F (face_distance_m) is the face distance.',NULL);
INSERT INTO "imports" VALUES(2,'close',NULL,'',1797757252,'engineer','close: 0 new readings, 1 events.
  Read: K1+020',NULL);
CREATE TABLE marks (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	value BIGINT NOT NULL, 
	CONSTRAINT pk_marks PRIMARY KEY (id), 
	CONSTRAINT uq_marks_name UNIQUE (name)
);
INSERT INTO "marks" VALUES(1,'last change by hand that a run has seen',2);
CREATE TABLE notices (
	id INTEGER NOT NULL, 
	recipient TEXT NOT NULL, 
	section_id INTEGER NOT NULL, 
	level SMALLINT NOT NULL, 
	time_s BIGINT, 
	CONSTRAINT pk_notices PRIMARY KEY (id), 
	CONSTRAINT fk_notices_section_id FOREIGN KEY(section_id) REFERENCES sections (id)
);
INSERT INTO "notices" VALUES(1,'engineer',1,4,1797757254);
CREATE TABLE "outbox" (
	id INTEGER NOT NULL, 
	kind TEXT, 
	recipient TEXT NOT NULL, 
	created_s BIGINT NOT NULL, 
	level SMALLINT NOT NULL, 
	title TEXT NOT NULL, 
	body TEXT NOT NULL, 
	section_id INTEGER, 
	attachment_name TEXT, 
	attachment BLOB, 
	sent_s BIGINT, 
	CONSTRAINT pk_outbox PRIMARY KEY (id), 
	CONSTRAINT fk_outbox_section_id FOREIGN KEY(section_id) REFERENCES sections (id)
);
INSERT INTO "outbox" VALUES(1,'incident','engineer',1797757250,4,'ALARM: K1+000 (Generated tunnel)','#1 K1+000 crown, since 2024-03-05 08:00: Moving at 12.0 mm/d (warning from 4, alarm from 10 mm/d).
K1+000 crown, since 2024-03-04 08:00: Read again at 28.0 mm: the jump of +10.0 mm is real.
K1+000 crown, since 2024-03-05 08:00: Final value 66.8 mm (26.8 to 210.9). Chance of passing the allowable 45.0 mm: 79%.
K1+000, since 2024-03-05 08:00: The support is estimated at 137% of its capacity, and at least 137%. Forecast: 328%.
K1+000 crown: 28.0 mm is 62% of the allowable 45.0 mm.
... and 1 more.
Leave the heading.',1,NULL,NULL,NULL);
INSERT INTO "outbox" VALUES(2,'incident','engineer',1797757255,4,'ALARM: K1+000 (Generated tunnel)','#1 K1+000 crown, since 2026-12-20 18:00: The settings changed: sections.K1+000.allowable_mm from 45 to 40. 28.0 mm is 70% of the allowable 40.0 mm.
K1+000, since 2026-12-20 18:00: crown last read 1020.4 days ago; due every 0.5 d.
K1+000 crown: Moving at 12.0 mm/d (warning from 4, alarm from 10 mm/d).
K1+000 crown: Read again at 28.0 mm: the jump of +10.0 mm is real.
K1+000 crown: Final value 66.8 mm (26.8 to 210.9). Chance of passing the allowable 40.0 mm: 85%.
... and 2 more.
Leave the heading.',1,NULL,NULL,NULL);
CREATE TABLE points (
	id INTEGER NOT NULL, 
	section_id INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	name TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	chord_length_m DOUBLE, 
	CONSTRAINT pk_points PRIMARY KEY (id), 
	CONSTRAINT fk_points_section_id FOREIGN KEY(section_id) REFERENCES sections (id), 
	CONSTRAINT uq_points_section_id UNIQUE (section_id, "key")
);
INSERT INTO "points" VALUES(1,1,'crown','crown','crown',NULL);
INSERT INTO "points" VALUES(2,2,'crown','crown','crown',NULL);
CREATE TABLE readings (
	id INTEGER NOT NULL, 
	point_id INTEGER NOT NULL, 
	time_s BIGINT NOT NULL, 
	import_id INTEGER NOT NULL, 
	sheet TEXT NOT NULL, 
	"row" INTEGER NOT NULL, 
	current BOOLEAN NOT NULL, 
	amount_mm DOUBLE NOT NULL, 
	basis SMALLINT NOT NULL, 
	raw_value DOUBLE NOT NULL, 
	face_distance_m DOUBLE, 
	excluded TEXT, 
	CONSTRAINT pk_readings PRIMARY KEY (id), 
	CONSTRAINT fk_readings_import_id FOREIGN KEY(import_id) REFERENCES imports (id), 
	CONSTRAINT fk_readings_point_id FOREIGN KEY(point_id) REFERENCES points (id)
);
INSERT INTO "readings" VALUES(1,1,1709247600,1,'',2,1,0.0,0,0.0,2.0,NULL);
INSERT INTO "readings" VALUES(2,1,1709334000,1,'',3,1,2.0,0,2.0,4.0,NULL);
INSERT INTO "readings" VALUES(3,1,1709420400,1,'',4,1,4.0,0,4.0,6.0,NULL);
INSERT INTO "readings" VALUES(4,1,1709506800,1,'',5,1,16.0,0,16.0,8.0,NULL);
INSERT INTO "readings" VALUES(5,1,1709593200,1,'',6,1,28.0,0,28.0,10.0,NULL);
INSERT INTO "readings" VALUES(6,2,1709247600,1,'',7,1,0.0,0,0.0,NULL,NULL);
INSERT INTO "readings" VALUES(7,2,1709334000,1,'',8,1,1.0,0,1.0,NULL,NULL);
INSERT INTO "readings" VALUES(8,2,1709420400,1,'',9,1,1.6,0,1.6,NULL,NULL);
INSERT INTO "readings" VALUES(9,2,1709506800,1,'',10,1,2.0,0,2.0,NULL,NULL);
CREATE TABLE results (
	id INTEGER NOT NULL, 
	section_id INTEGER NOT NULL, 
	run_id INTEGER NOT NULL, 
	current BOOLEAN NOT NULL, 
	fingerprint TEXT NOT NULL, 
	last_reading_id INTEGER NOT NULL, 
	brief TEXT NOT NULL, 
	detail TEXT NOT NULL, 
	CONSTRAINT pk_results PRIMARY KEY (id), 
	CONSTRAINT fk_results_run_id FOREIGN KEY(run_id) REFERENCES runs (id), 
	CONSTRAINT fk_results_section_id FOREIGN KEY(section_id) REFERENCES sections (id)
);
INSERT INTO "results" VALUES(1,1,1,0,'c8e39ff8ae14b4c50d4a152007696283',5,'{"last_d":19786.958333333332,"face_distance_m":10.0,"ready_for_lining":false,"points":[{"id":1,"name":"crown","last_d":19786.958333333332,"interval_d":0.5,"value_mm":28.0,"rate_mm_d":12.0,"allowable_mm":45.0,"has_forecast":true,"limit_is_complete":true}],"closed":false}','{"id":1,"last_d":19786.958333333332,"face_distance_m":10.0,"limits":{"options":[{"method":"stated","crown_mm":45.0,"wall_mm":45.0,"why_not":null},{"method":"reserved","crown_mm":80.0,"wall_mm":80.0,"why_not":null},{"method":"with_plastic","crown_mm":15.91898333841435,"wall_mm":15.91898333841435,"why_not":null},{"method":"no_plastic","crown_mm":5.913978192473995,"wall_mm":5.913978192473995,"why_not":null},{"method":"code","crown_mm":null,"wall_mm":null,"why_not":{"template":"GB 50086 covers a height of 0.8 to 1.2 spans","values":{}}},{"method":"empirical","crown_mm":null,"wall_mm":null,"why_not":{"template":"needs {keys}","values":{"keys":"ucs_mpa"}}}],"governing":"stated","reason":{"template":"Governing limit: {method}.","values":{"method":{"template":"stated by the site","values":{}}}},"range_mm":null},"points":[{"id":1,"name":"crown","kind":"crown","readings":5,"first_d":19782.958333333332,"last_d":19786.958333333332,"value_mm":28.0,"increment_mm":12.0,"rate_mm_d":12.0,"allowable_mm":45.0,"settled":false,"interval_d":0.5,"blunder_ids":[],"forecast":{"final_mm":{"value":66.82,"low":26.8,"high":210.89},"start_d":19786.958333333332,"ahead_d":[0.0,1.0,2.0,4.0,7.0,10.0,14.0,21.0,30.0,45.0,60.0,90.0,130.0,180.0,365.0],"middle_mm":[28.0,32.8,37.17,44.27,51.41,55.65,58.72,61.0,62.17,63.15,63.77,64.53,65.1,65.51,66.12],"low_mm":[27.26,27.06,28.66,31.0,31.72,30.9,29.54,28.01,26.8,26.8,26.8,26.8,26.8,26.8,26.8],"high_mm":[28.57,49.96,68.97,100.07,131.84,151.13,165.46,176.63,183.31,190.36,193.99,198.09,201.2,203.46,206.89],"scatter_mm":0.4,"curve_weights":{"nishihara_hoek":0.85,"nishihara_panet":0.06,"nishihara_vlachopoulos":0.1},"advance_m_d":2.0,"chance_of_passing":0.788,"passes_d":19791.263686612932,"settles_d":null,"lining_ready_d":null},"back_analysis":{"profile":"hoek","parameters":{"elastic_mm":{"value":45.0,"low":18.14,"high":111.6,"determined":false},"creep_mm":{"value":27.64,"low":10.73,"high":71.19,"determined":false},"retardation_d":{"value":4.494,"low":1.196,"high":16.89,"determined":false},"viscoplastic_mm":{"value":10.92,"low":3.869,"high":30.82,"determined":false},"b_d":{"value":25.26,"low":0.5757,"high":1109.0,"determined":false},"length_m":{"value":6.66,"low":2.78,"high":15.95,"determined":false},"e1_mpa":{"value":400.0,"low":161.3,"high":992.1,"determined":false},"e2_mpa":{"value":651.2,"low":252.8,"high":1677.0,"determined":false},"eta1_mpa_d":{"value":2927.0,"low":626.0,"high":13680.0,"determined":false},"a_per_mpa":{"value":0.0006066,"low":0.0002149,"high":0.001712,"determined":false}},"unmeasured_mm":22.49,"rms_mm":0.06,"r_squared":1.0,"failed_checks":{"not_determined":{"template":"Not determined by the data: {names}.","values":{"names":"elastic_mm, creep_mm, retardation_d, viscoplastic_mm, b_d, length_m, e1_mpa, e2_mpa, eta1_mpa_d, a_per_mpa"}}},"fit":{"day":[0.0,1.0,2.0,3.0,4.0],"value_mm":[-0.04,2.0,4.05,16.08,27.91]},"unmeasured":{"value":22.49,"low":4.33,"high":40.65},"drift_mm":12.9},"notes":[],"neighbours_mm":[],"analytical_mm":null,"limit_is_complete":true}],"lined":false,"lining_ready_d":null,"notes":[],"inference":{"radial_now_mm":50.49,"radial_ahead_mm":89.31,"off":{"lining":{"template":"needs {keys}","values":{"keys":"lateral_ratio, lining_thickness_m"}}},"strain_percent":1.429,"squeezing":"minor squeezing","designed_wall_mm":10.599,"designed_support_mpa":0.195,"plastic_radius_now_m":9.317,"plastic_radius_ahead_m":11.977,"support_now_mpa":0.98,"support_ahead_mpa":0.98,"support_used_now":1.374,"support_used_ahead":3.279,"stiffness_ratio":0.218,"modulus_mpa":652.992,"release":null,"lining_axial_kn":null,"lining_moment_knm":null,"lining_safety_factor":null,"lining_handed_on_mpa":null,"measured_mm":28.0,"unmeasured_mm":22.49,"has_final":true,"squeezing_range":["no squeezing","severe squeezing"],"contradicts_design":true,"ranges":{"unmeasured_mm":[4.33,40.65],"radial_now_mm":[32.33,68.65],"radial_ahead_mm":[46.452,234.52],"strain_percent":[0.743,3.752],"stiffness_ratio":[0.099,0.35],"modulus_mpa":[295.734,1050.297],"plastic_radius_now_m":[7.631,9.339],"plastic_radius_ahead_m":[10.944,13.084],"support_now_mpa":[0.98,0.98],"support_used_now":[1.374,1.374],"support_ahead_mpa":[0.98,0.98],"support_used_ahead":[1.374,10.349]}},"speeding_up":false,"closed":false}');
INSERT INTO "results" VALUES(2,2,1,0,'9356f76421963e86eecac9c64e798f95',9,'{"last_d":19785.958333333332,"face_distance_m":null,"ready_for_lining":false,"points":[{"id":2,"name":"crown","last_d":19785.958333333332,"interval_d":3.0,"value_mm":2.0,"rate_mm_d":0.4,"allowable_mm":80.0,"has_forecast":true,"limit_is_complete":true}],"closed":false}','{"id":2,"last_d":19785.958333333332,"face_distance_m":null,"limits":{"options":[{"method":"reserved","crown_mm":80.0,"wall_mm":80.0,"why_not":null},{"method":"with_plastic","crown_mm":15.91898333841435,"wall_mm":15.91898333841435,"why_not":null},{"method":"no_plastic","crown_mm":5.913978192473995,"wall_mm":5.913978192473995,"why_not":null},{"method":"code","crown_mm":null,"wall_mm":null,"why_not":{"template":"GB 50086 covers a height of 0.8 to 1.2 spans","values":{}}},{"method":"empirical","crown_mm":null,"wall_mm":null,"why_not":{"template":"needs {keys}","values":{"keys":"ucs_mpa"}}}],"governing":"reserved","reason":{"template":"Governing limit: {method}.","values":{"method":{"template":"the design''s reserved deformation","values":{}}}},"range_mm":null},"points":[{"id":2,"name":"crown","kind":"crown","readings":4,"first_d":19782.958333333332,"last_d":19785.958333333332,"value_mm":2.0,"increment_mm":0.4,"rate_mm_d":0.4,"allowable_mm":80.0,"settled":false,"interval_d":3.0,"blunder_ids":[],"forecast":{"final_mm":{"value":9.31,"low":-1.1,"high":32.32},"start_d":19785.958333333332,"ahead_d":[0.0,1.0,2.0,4.0,7.0,10.0,14.0,21.0,30.0,45.0,60.0,90.0,130.0,180.0,365.0],"middle_mm":[2.17,2.89,3.55,4.7,5.96,6.77,7.39,7.88,8.15,8.37,8.51,8.7,8.85,8.95,9.12],"low_mm":[1.62,1.85,2.16,2.7,3.11,3.16,3.04,2.86,2.73,1.11,-0.97,-1.54,-1.43,-1.34,-1.21],"high_mm":[2.73,5.07,7.54,11.86,16.65,19.8,22.28,24.32,25.47,27.04,28.59,29.71,30.32,30.76,31.46],"scatter_mm":0.4,"curve_weights":{"nishihara_hoek":1.0},"advance_m_d":1.5,"chance_of_passing":0.0,"passes_d":null,"settles_d":19799.958333333332,"lining_ready_d":19803.458333333332},"back_analysis":{"profile":"hoek","parameters":{"elastic_mm":{"value":5.53,"low":1.665,"high":18.36,"determined":false},"creep_mm":{"value":4.368,"low":1.12,"high":17.04,"determined":false},"retardation_d":{"value":4.659,"low":1.058,"high":20.52,"determined":false},"viscoplastic_mm":{"value":2.32,"low":0.5962,"high":9.024,"determined":false},"b_d":{"value":33.46,"low":0.7148,"high":1567.0,"determined":false},"length_m":{"value":5.255,"low":1.11,"high":24.89,"determined":false},"e1_mpa":{"value":3255.0,"low":980.3,"high":10810.0,"determined":false},"e2_mpa":{"value":4121.0,"low":1057.0,"high":16070.0,"determined":false},"eta1_mpa_d":{"value":19200.0,"low":3060.0,"high":120500.0,"determined":false},"a_per_mpa":{"value":0.0001289,"low":0.00003312,"high":0.0005013,"determined":false}},"unmeasured_mm":2.91,"rms_mm":0.138,"r_squared":0.9665,"failed_checks":{"not_determined":{"template":"Not determined by the data: {names}.","values":{"names":"elastic_mm, creep_mm, retardation_d, viscoplastic_mm, b_d, length_m, e1_mpa, e2_mpa, eta1_mpa_d, a_per_mpa"}}},"fit":{"day":[0.0,1.0,2.0,3.0],"value_mm":[0.09,0.82,1.52,2.17]},"unmeasured":{"value":2.91,"low":0.08,"high":5.75},"drift_mm":0.12},"notes":[],"neighbours_mm":[4.0],"analytical_mm":null,"limit_is_complete":true}],"lined":false,"lining_ready_d":19803.458333333332,"notes":[{"template":"No face positions: a steady advance of {rate:.1f} m/d is assumed.","values":{"rate":1.5}},{"template":"The first reading is assumed {at:g} m behind the face.","values":{"at":1.5}}],"inference":{"radial_now_mm":4.91,"radial_ahead_mm":12.22,"off":{"lining":{"template":"needs {keys}","values":{"keys":"lateral_ratio, lining_thickness_m"}}},"strain_percent":0.196,"squeezing":"no squeezing","designed_wall_mm":10.599,"designed_support_mpa":0.195,"plastic_radius_now_m":6.25,"plastic_radius_ahead_m":8.879,"support_now_mpa":0.096,"support_ahead_mpa":0.448,"support_used_now":0.098,"support_used_ahead":0.457,"stiffness_ratio":0.906,"modulus_mpa":2717.192,"release":null,"lining_axial_kn":null,"lining_moment_knm":null,"lining_safety_factor":null,"lining_handed_on_mpa":null,"measured_mm":2.0,"unmeasured_mm":2.91,"has_final":true,"squeezing_range":["no squeezing","no squeezing"],"contradicts_design":false,"ranges":{"unmeasured_mm":[0.08,5.75],"radial_now_mm":[2.08,7.75],"radial_ahead_mm":[4.381,35.405],"strain_percent":[0.07,0.566],"stiffness_ratio":[0.427,1.922],"modulus_mpa":[1280.306,5766.694],"plastic_radius_now_m":[6.25,6.25],"plastic_radius_ahead_m":[7.386,10.531],"support_now_mpa":[0.096,0.096],"support_used_now":[0.098,0.098],"support_ahead_mpa":[0.096,0.98],"support_used_ahead":[0.098,1.586]}},"speeding_up":false,"closed":false}');
INSERT INTO "results" VALUES(3,1,2,1,'c5fccc87d4a8f0f89a2ece353205dfed',5,'{"last_d":19786.958333333332,"face_distance_m":10.0,"ready_for_lining":false,"points":[{"id":1,"name":"crown","last_d":19786.958333333332,"interval_d":0.5,"value_mm":28.0,"rate_mm_d":12.0,"allowable_mm":40.0,"has_forecast":true,"limit_is_complete":true}],"closed":false}','{"id":1,"last_d":19786.958333333332,"face_distance_m":10.0,"limits":{"options":[{"method":"stated","crown_mm":40.0,"wall_mm":40.0,"why_not":null},{"method":"reserved","crown_mm":80.0,"wall_mm":80.0,"why_not":null},{"method":"with_plastic","crown_mm":15.91898333841435,"wall_mm":15.91898333841435,"why_not":null},{"method":"no_plastic","crown_mm":5.913978192473995,"wall_mm":5.913978192473995,"why_not":null},{"method":"code","crown_mm":null,"wall_mm":null,"why_not":{"template":"GB 50086 covers a height of 0.8 to 1.2 spans","values":{}}},{"method":"empirical","crown_mm":null,"wall_mm":null,"why_not":{"template":"needs {keys}","values":{"keys":"ucs_mpa"}}}],"governing":"stated","reason":{"template":"Governing limit: {method}.","values":{"method":{"template":"stated by the site","values":{}}}},"range_mm":null},"points":[{"id":1,"name":"crown","kind":"crown","readings":5,"first_d":19782.958333333332,"last_d":19786.958333333332,"value_mm":28.0,"increment_mm":12.0,"rate_mm_d":12.0,"allowable_mm":40.0,"settled":false,"interval_d":0.5,"blunder_ids":[],"forecast":{"final_mm":{"value":66.82,"low":26.8,"high":210.89},"start_d":19786.958333333332,"ahead_d":[0.0,1.0,2.0,4.0,7.0,10.0,14.0,21.0,30.0,45.0,60.0,90.0,130.0,180.0,365.0],"middle_mm":[28.0,32.8,37.17,44.27,51.41,55.65,58.72,61.0,62.17,63.15,63.77,64.53,65.1,65.51,66.12],"low_mm":[27.26,27.06,28.66,31.0,31.72,30.9,29.54,28.01,26.8,26.8,26.8,26.8,26.8,26.8,26.8],"high_mm":[28.57,49.96,68.97,100.07,131.84,151.13,165.46,176.63,183.31,190.36,193.99,198.09,201.2,203.46,206.89],"scatter_mm":0.4,"curve_weights":{"nishihara_hoek":0.85,"nishihara_panet":0.06,"nishihara_vlachopoulos":0.1},"advance_m_d":2.0,"chance_of_passing":0.854,"passes_d":19789.75475934959,"settles_d":null,"lining_ready_d":null},"back_analysis":{"profile":"hoek","parameters":{"elastic_mm":{"value":45.0,"low":18.14,"high":111.6,"determined":false},"creep_mm":{"value":27.64,"low":10.73,"high":71.19,"determined":false},"retardation_d":{"value":4.494,"low":1.196,"high":16.89,"determined":false},"viscoplastic_mm":{"value":10.92,"low":3.869,"high":30.82,"determined":false},"b_d":{"value":25.26,"low":0.5757,"high":1109.0,"determined":false},"length_m":{"value":6.66,"low":2.78,"high":15.95,"determined":false},"e1_mpa":{"value":400.0,"low":161.3,"high":992.1,"determined":false},"e2_mpa":{"value":651.2,"low":252.8,"high":1677.0,"determined":false},"eta1_mpa_d":{"value":2927.0,"low":626.0,"high":13680.0,"determined":false},"a_per_mpa":{"value":0.0006066,"low":0.0002149,"high":0.001712,"determined":false}},"unmeasured_mm":22.49,"rms_mm":0.06,"r_squared":1.0,"failed_checks":{"not_determined":{"template":"Not determined by the data: {names}.","values":{"names":"elastic_mm, creep_mm, retardation_d, viscoplastic_mm, b_d, length_m, e1_mpa, e2_mpa, eta1_mpa_d, a_per_mpa"}}},"fit":{"day":[0.0,1.0,2.0,3.0,4.0],"value_mm":[-0.04,2.0,4.05,16.08,27.91]},"unmeasured":{"value":22.49,"low":4.33,"high":40.65},"drift_mm":12.9},"notes":[],"neighbours_mm":[],"analytical_mm":null,"limit_is_complete":true}],"lined":false,"lining_ready_d":null,"notes":[],"inference":{"radial_now_mm":50.49,"radial_ahead_mm":89.31,"off":{"lining":{"template":"needs {keys}","values":{"keys":"lateral_ratio, lining_thickness_m"}}},"strain_percent":1.429,"squeezing":"minor squeezing","designed_wall_mm":10.599,"designed_support_mpa":0.195,"plastic_radius_now_m":9.317,"plastic_radius_ahead_m":11.977,"support_now_mpa":0.98,"support_ahead_mpa":0.98,"support_used_now":1.374,"support_used_ahead":3.279,"stiffness_ratio":0.218,"modulus_mpa":652.992,"release":null,"lining_axial_kn":null,"lining_moment_knm":null,"lining_safety_factor":null,"lining_handed_on_mpa":null,"measured_mm":28.0,"unmeasured_mm":22.49,"has_final":true,"squeezing_range":["no squeezing","severe squeezing"],"contradicts_design":true,"ranges":{"unmeasured_mm":[4.33,40.65],"radial_now_mm":[32.33,68.65],"radial_ahead_mm":[46.452,234.52],"strain_percent":[0.743,3.752],"stiffness_ratio":[0.099,0.35],"modulus_mpa":[295.734,1050.297],"plastic_radius_now_m":[7.631,9.339],"plastic_radius_ahead_m":[10.944,13.084],"support_now_mpa":[0.98,0.98],"support_used_now":[1.374,1.374],"support_ahead_mpa":[0.98,0.98],"support_used_ahead":[1.374,10.349]}},"speeding_up":false,"closed":false}');
INSERT INTO "results" VALUES(4,2,2,1,'2510b780403feaf626ee5f50d124714e',9,'{"last_d":19785.958333333332,"face_distance_m":null,"ready_for_lining":false,"points":[{"id":2,"name":"crown","last_d":19785.958333333332,"interval_d":null,"value_mm":2.0,"rate_mm_d":0.4,"allowable_mm":80.0,"has_forecast":true,"limit_is_complete":true}],"closed":true}','{"id":2,"last_d":19785.958333333332,"face_distance_m":null,"limits":{"options":[{"method":"reserved","crown_mm":80.0,"wall_mm":80.0,"why_not":null},{"method":"with_plastic","crown_mm":15.91898333841435,"wall_mm":15.91898333841435,"why_not":null},{"method":"no_plastic","crown_mm":5.913978192473995,"wall_mm":5.913978192473995,"why_not":null},{"method":"code","crown_mm":null,"wall_mm":null,"why_not":{"template":"GB 50086 covers a height of 0.8 to 1.2 spans","values":{}}},{"method":"empirical","crown_mm":null,"wall_mm":null,"why_not":{"template":"needs {keys}","values":{"keys":"ucs_mpa"}}}],"governing":"reserved","reason":{"template":"Governing limit: {method}.","values":{"method":{"template":"the design''s reserved deformation","values":{}}}},"range_mm":null},"points":[{"id":2,"name":"crown","kind":"crown","readings":4,"first_d":19782.958333333332,"last_d":19785.958333333332,"value_mm":2.0,"increment_mm":0.4,"rate_mm_d":0.4,"allowable_mm":80.0,"settled":false,"interval_d":null,"blunder_ids":[],"forecast":{"final_mm":{"value":9.31,"low":-1.1,"high":32.32},"start_d":19785.958333333332,"ahead_d":[0.0,1.0,2.0,4.0,7.0,10.0,14.0,21.0,30.0,45.0,60.0,90.0,130.0,180.0,365.0],"middle_mm":[2.17,2.89,3.55,4.7,5.96,6.77,7.39,7.88,8.15,8.37,8.51,8.7,8.85,8.95,9.12],"low_mm":[1.62,1.85,2.16,2.7,3.11,3.16,3.04,2.86,2.73,1.11,-0.97,-1.54,-1.43,-1.34,-1.21],"high_mm":[2.73,5.07,7.54,11.86,16.65,19.8,22.28,24.32,25.47,27.04,28.59,29.71,30.32,30.76,31.46],"scatter_mm":0.4,"curve_weights":{"nishihara_hoek":1.0},"advance_m_d":1.5,"chance_of_passing":0.0,"passes_d":null,"settles_d":19799.958333333332,"lining_ready_d":19803.458333333332},"back_analysis":{"profile":"hoek","parameters":{"elastic_mm":{"value":5.53,"low":1.665,"high":18.36,"determined":false},"creep_mm":{"value":4.368,"low":1.12,"high":17.04,"determined":false},"retardation_d":{"value":4.659,"low":1.058,"high":20.52,"determined":false},"viscoplastic_mm":{"value":2.32,"low":0.5962,"high":9.024,"determined":false},"b_d":{"value":33.46,"low":0.7148,"high":1567.0,"determined":false},"length_m":{"value":5.255,"low":1.11,"high":24.89,"determined":false},"e1_mpa":{"value":3255.0,"low":980.3,"high":10810.0,"determined":false},"e2_mpa":{"value":4121.0,"low":1057.0,"high":16070.0,"determined":false},"eta1_mpa_d":{"value":19200.0,"low":3060.0,"high":120500.0,"determined":false},"a_per_mpa":{"value":0.0001289,"low":0.00003312,"high":0.0005013,"determined":false}},"unmeasured_mm":2.91,"rms_mm":0.138,"r_squared":0.9665,"failed_checks":{"not_determined":{"template":"Not determined by the data: {names}.","values":{"names":"elastic_mm, creep_mm, retardation_d, viscoplastic_mm, b_d, length_m, e1_mpa, e2_mpa, eta1_mpa_d, a_per_mpa"}}},"fit":{"day":[0.0,1.0,2.0,3.0],"value_mm":[0.09,0.82,1.52,2.17]},"unmeasured":{"value":2.91,"low":0.08,"high":5.75},"drift_mm":0.12},"notes":[],"neighbours_mm":[4.0],"analytical_mm":null,"limit_is_complete":true}],"lined":false,"lining_ready_d":19803.458333333332,"notes":[{"template":"No face positions: a steady advance of {rate:.1f} m/d is assumed.","values":{"rate":1.5}},{"template":"The first reading is assumed {at:g} m behind the face.","values":{"at":1.5}}],"inference":{"radial_now_mm":4.91,"radial_ahead_mm":12.22,"off":{"lining":{"template":"needs {keys}","values":{"keys":"lateral_ratio, lining_thickness_m"}}},"strain_percent":0.196,"squeezing":"no squeezing","designed_wall_mm":10.599,"designed_support_mpa":0.195,"plastic_radius_now_m":6.25,"plastic_radius_ahead_m":8.879,"support_now_mpa":0.096,"support_ahead_mpa":0.448,"support_used_now":0.098,"support_used_ahead":0.457,"stiffness_ratio":0.906,"modulus_mpa":2717.192,"release":null,"lining_axial_kn":null,"lining_moment_knm":null,"lining_safety_factor":null,"lining_handed_on_mpa":null,"measured_mm":2.0,"unmeasured_mm":2.91,"has_final":true,"squeezing_range":["no squeezing","no squeezing"],"contradicts_design":false,"ranges":{"unmeasured_mm":[0.08,5.75],"radial_now_mm":[2.08,7.75],"radial_ahead_mm":[4.381,35.405],"strain_percent":[0.07,0.566],"stiffness_ratio":[0.427,1.922],"modulus_mpa":[1280.306,5766.694],"plastic_radius_now_m":[6.25,6.25],"plastic_radius_ahead_m":[7.386,10.531],"support_now_mpa":[0.096,0.096],"support_used_now":[0.098,0.098],"support_ahead_mpa":[0.096,0.98],"support_used_ahead":[0.098,1.586]}},"speeding_up":false,"closed":true}');
CREATE TABLE runs (
	id INTEGER NOT NULL, 
	time_s BIGINT NOT NULL, 
	as_of_s BIGINT NOT NULL, 
	version TEXT NOT NULL, 
	settings_id INTEGER NOT NULL, 
	last_import_id INTEGER NOT NULL, 
	CONSTRAINT pk_runs PRIMARY KEY (id), 
	CONSTRAINT fk_runs_settings_id FOREIGN KEY(settings_id) REFERENCES settings (id)
);
INSERT INTO "runs" VALUES(1,1797757250,1709593200,'0.2.0',1,1);
INSERT INTO "runs" VALUES(2,1797757255,1797757254,'0.2.0',2,2);
CREATE TABLE sections (
	id INTEGER NOT NULL, 
	drive_id INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	name TEXT NOT NULL, 
	chainage_m DOUBLE, 
	CONSTRAINT pk_sections PRIMARY KEY (id), 
	CONSTRAINT fk_sections_drive_id FOREIGN KEY(drive_id) REFERENCES drives (id), 
	CONSTRAINT uq_sections_drive_id UNIQUE (drive_id, "key")
);
INSERT INTO "sections" VALUES(1,1,'K1+000','K1+000',1000.0);
INSERT INTO "sections" VALUES(2,1,'K1+020','K1+020',1020.0);
CREATE TABLE settings (
	id INTEGER NOT NULL, 
	digest TEXT NOT NULL, 
	content TEXT NOT NULL, 
	CONSTRAINT pk_settings PRIMARY KEY (id), 
	CONSTRAINT uq_settings_digest UNIQUE (digest)
);
INSERT INTO "settings" VALUES(1,'880ed78d3b402d4cc7889d9aefec7c313057f8856a906dfd359acb1966890f35','{"name": "Generated tunnel", "timezone": "Asia/Tokyo", "language": "en", "defaults": {"span_m": 12.0, "height_m": 8.0}, "support_classes": {"IVb": {"reserved_deformation_mm": 80.0}}, "drives": [{"name": "main", "direction": "rising"}], "zones": [{"overburden_m": 120.0, "grade": "IV", "ring_thickness_m": 0.25, "bolt_length_m": 4.0, "support_class": "IVb", "name": "Slate", "from": 1000.0, "to": 1100.0}], "sections": [{"allowable_mm": 45.0, "name": "K1+000"}], "thresholds": {"rate_warning_mm_d": 4.0}, "actions": {"alarm": "Leave the heading."}, "schedule": {"report_at": "06:30:00"}, "web": {"port": 8800}, "profiles": {"daily": {"files": "daily-*.csv", "unit": "mm"}}, "recipients": [{"url_env": "GENERATED_ENGINEER_URL", "name": "engineer"}]}');
INSERT INTO "settings" VALUES(2,'835b3f6ac5a521ce60c7a2a582bbd7a989238fbeed794757379b4b75016c2c60','{"name": "Generated tunnel", "timezone": "Asia/Tokyo", "language": "en", "defaults": {"span_m": 12.0, "height_m": 8.0}, "support_classes": {"IVb": {"reserved_deformation_mm": 80.0}}, "drives": [{"name": "main", "direction": "rising"}], "zones": [{"overburden_m": 120.0, "grade": "IV", "ring_thickness_m": 0.25, "bolt_length_m": 4.0, "support_class": "IVb", "name": "Slate", "from": 1000.0, "to": 1100.0}], "sections": [{"allowable_mm": 40.0, "name": "K1+000"}], "thresholds": {"rate_warning_mm_d": 4.0}, "actions": {"alarm": "Leave the heading."}, "schedule": {"report_at": "06:30:00"}, "web": {"port": 8800}, "profiles": {"daily": {"files": "daily-*.csv", "unit": "mm"}}, "recipients": [{"url_env": "GENERATED_ENGINEER_URL", "name": "engineer"}]}');
CREATE TABLE users (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	role TEXT NOT NULL, 
	secret_hash TEXT NOT NULL, 
	CONSTRAINT pk_users PRIMARY KEY (id), 
	CONSTRAINT uq_users_name UNIQUE (name)
);
CREATE INDEX ix_results_current ON results (current, section_id);
CREATE INDEX ix_alerts_open ON alerts (open);
CREATE INDEX ix_readings_point_time ON readings (point_id, time_s);
COMMIT;
