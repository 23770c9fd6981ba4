-- Generated readings.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0003');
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
INSERT INTO "alert_steps" VALUES(1,1,1797824852,1797824852,'raised',2,'{"template":"{count} rows were not stored. The first: {first}","values":{"count":1,"first":"row 7: column E (value_mm): ''4O'' is not a number"}}',NULL);
INSERT INTO "alert_steps" VALUES(2,2,1797824854,1797824854,'raised',3,'{"template":"Part of the file was not stored: {first}","values":{"first":"row 1: column D (Ulme) holds numbers that nothing explains. Import the file at a terminal or on the upload page to answer this, or use an import profile. Also: the layout has changed since the profile ''layout-1'' was confirmed. It has gained Ulme."}}',NULL);
INSERT INTO "alert_steps" VALUES(3,3,1797824855,1797824855,'raised',3,'{"template":"The file was refused. {cause}","values":{"cause":"no-unit.csv, row 1: column C (Crown) does not say its unit. Import with --unit mm or --unit m, or set unit in an import profile. Nothing was stored."}}',NULL);
INSERT INTO "alert_steps" VALUES(4,4,1709593200,1797824855,'raised',3,'{"template":"{told} If this goes on, failure in {soonest:.0f} to {latest:.0f} days.","values":{"told":{"template":"Speeding up, led by {point}: {third:.1f}, {second:.1f}, {first:.1f} mm/d.","values":{"point":"crown","first":12.0,"second":8.0,"third":5.0}},"soonest":0,"latest":4}}',NULL);
INSERT INTO "alert_steps" VALUES(5,5,1709420400,1797824855,'raised',3,'{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":5.0,"warning":4.0,"alarm":10.0}}',NULL);
INSERT INTO "alert_steps" VALUES(6,5,1709593200,1797824855,'worsened',3,'{"template":"{told} One step shows this: confirm by re-reading now. Until then, treat it as real.","values":{"told":{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":12.0,"warning":4.0,"alarm":10.0}}}}',NULL);
INSERT INTO "alert_steps" VALUES(7,6,1709506800,1797824855,'raised',2,'{"template":"{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.","values":{"value":16.0,"share":0.4,"limit":40.0}}',NULL);
INSERT INTO "alert_steps" VALUES(8,6,1709593200,1797824855,'escalated',3,'{"template":"{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.","values":{"value":28.0,"share":0.7,"limit":40.0}}',NULL);
INSERT INTO "alert_steps" VALUES(9,7,1709593200,1797824855,'raised',3,'{"template":"The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.","values":{"now":1.374,"least":1.374}}',NULL);
INSERT INTO "alert_steps" VALUES(10,8,1709593200,1797824855,'raised',3,'{"template":"Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.","values":{"now":5.058999999999999,"least":4.055,"bolts":4.0}}',NULL);
INSERT INTO "alert_steps" VALUES(11,9,1709593200,1797824855,'raised',2,'{"template":"{told} Forecast: {ahead:.0%}.","values":{"told":{"template":"The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.","values":{"now":0.098,"least":0.098}},"ahead":1.158}}',NULL);
INSERT INTO "alert_steps" VALUES(12,10,1709593200,1797824855,'raised',2,'{"template":"{told} Forecast: {ahead:.1f} m.","values":{"told":{"template":"Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.","values":{"now":0.0,"least":0.0,"bolts":4.0}},"ahead":4.084}}',NULL);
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
INSERT INTO "alerts" VALUES(1,NULL,NULL,'import','readings.csv',2,'{"template":"{count} rows were not stored. The first: {first}","values":{"count":1,"first":"row 7: column E (value_mm): ''4O'' is not a number"}}',1797824852,1797824852,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(2,NULL,NULL,'import','messung.csv',3,'{"template":"Part of the file was not stored: {first}","values":{"first":"row 1: column D (Ulme) holds numbers that nothing explains. Import the file at a terminal or on the upload page to answer this, or use an import profile. Also: the layout has changed since the profile ''layout-1'' was confirmed. It has gained Ulme."}}',1797824854,1797824854,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(3,NULL,NULL,'import','no-unit.csv',3,'{"template":"The file was refused. {cause}","values":{"cause":"no-unit.csv, row 1: column C (Crown) does not say its unit. Import with --unit mm or --unit m, or set unit in an import profile. Nothing was stored."}}',1797824855,1797824855,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(4,1,NULL,'acceleration','',3,'{"template":"{told} If this goes on, failure in {soonest:.0f} to {latest:.0f} days.","values":{"told":{"template":"Speeding up, led by {point}: {third:.1f}, {second:.1f}, {first:.1f} mm/d.","values":{"point":"crown","first":12.0,"second":8.0,"third":5.0}},"soonest":0,"latest":4}}',1709593200,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(5,1,1,'rate','',3,'{"template":"{told} One step shows this: confirm by re-reading now. Until then, treat it as real.","values":{"told":{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":12.0,"warning":4.0,"alarm":10.0}}}}',1709420400,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(6,1,1,'displacement','',3,'{"template":"{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.","values":{"value":28.0,"share":0.7,"limit":40.0}}',1709506800,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(7,1,NULL,'support','',3,'{"template":"The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.","values":{"now":1.374,"least":1.374}}',1709593200,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(8,1,NULL,'plastic_zone','',3,'{"template":"Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.","values":{"now":5.058999999999999,"least":4.055,"bolts":4.0}}',1709593200,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(9,2,NULL,'support','',2,'{"template":"{told} Forecast: {ahead:.0%}.","values":{"told":{"template":"The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.","values":{"now":0.098,"least":0.098}},"ahead":1.158}}',1709593200,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(10,2,NULL,'plastic_zone','',2,'{"template":"{told} Forecast: {ahead:.1f} m.","values":{"told":{"template":"Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.","values":{"now":0.0,"least":0.0,"bolts":4.0}},"ahead":4.084}}',1709593200,1709593200,NULL,NULL,NULL,1);
CREATE TABLE audit (
	id INTEGER NOT NULL, 
	time_s BIGINT NOT NULL, 
	who TEXT NOT NULL, 
	action TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	why TEXT NOT NULL, 
	CONSTRAINT pk_audit PRIMARY KEY (id)
);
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
CREATE TABLE "held_rows" (
	id INTEGER NOT NULL, 
	import_id INTEGER, 
	sheet TEXT NOT NULL, 
	"row" INTEGER NOT NULL, 
	reason TEXT NOT NULL, 
	cells TEXT NOT NULL, 
	resolved_s BIGINT, 
	file_name TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	awaited TEXT, 
	settled_by INTEGER, 
	CONSTRAINT pk_held_rows PRIMARY KEY (id), 
	CONSTRAINT fk_held_rows_import_id FOREIGN KEY(import_id) REFERENCES imports (id)
);
INSERT INTO "held_rows" VALUES(1,1,'',7,'column E (value_mm): ''4O'' is not a number','2024-03-06 08:00 | K1+000 | crown | crown | 4O',NULL,'readings.csv','row','{"digest": "f3c083aa76de9d27b9589c6359c2e443e79d4ba726d6249967b94a99797f144f", "readings": [["", "K1+000", "crown", 1709679600]], "numbers": [], "book": [1, 1709247600, 1709593200]}',NULL);
INSERT INTO "held_rows" VALUES(2,2,'',1,'column D (Ulme) holds numbers that nothing explains. Import the file at a terminal or on the upload page to answer this, or use an import profile.','0.7 | 1.9',NULL,'messung.csv','series','{"digest": "8f69824ec275bdaddb87727f7edb87678da1c988eaaa4f0931f86ec7a1c917ee", "readings": [], "numbers": [0.7, 1.9], "book": [2, 1709420400, 1709593200]}',NULL);
INSERT INTO "held_rows" VALUES(3,2,'',0,'the layout has changed since the profile ''layout-1'' was confirmed. It has gained Ulme.','',NULL,'messung.csv','query','{"digest": "", "readings": [], "numbers": [], "book": []}',NULL);
INSERT INTO "held_rows" VALUES(4,NULL,'',0,'no-unit.csv, row 1: column C (Crown) does not say its unit. Import with --unit mm or --unit m, or set unit in an import profile. Nothing was stored.','',NULL,'no-unit.csv','file','{"digest": "847ce437ba0fa12b9b963c63b3450b60767bb51bef57d02aa5e67f9a4f5d6b85", "readings": [], "numbers": [1.5], "book": []}',NULL);
CREATE TABLE imports (
	id INTEGER NOT NULL, 
	file_name TEXT NOT NULL, 
	original TEXT, 
	fingerprint TEXT NOT NULL, 
	time_s BIGINT NOT NULL, 
	who TEXT NOT NULL, 
	summary TEXT NOT NULL, 
	undone_s BIGINT, saved_s BIGINT, 
	CONSTRAINT pk_imports PRIMARY KEY (id)
);
INSERT INTO "imports" VALUES(1,'readings.csv','f3c083aa76de9d27b958.csv','f3c083aa76de9d27b9589c6359c2e443e79d4ba726d6249967b94a99797f144f 638d310167e3fc2d',1797824852,'surveyor','readings.csv: 5 new readings, 1 held for review.
  New sections (1): K1+000
  New points (1): K1+000 crown
  Held: row 7: column E (value_mm): ''4O'' is not a number
  Read: The text is utf-8.
  Read: Columns are separated by commas.
  Read: Dates are year first; a time without a zone is Asia/Tokyo.
  Read: column A (time): the time.
  Read: column B (section): the section.
  Read: column C (point): the point.
  Read: column D (kind): the kind.
  Read: column E (value_mm): crown (crown), totals in mm; positive is closing (as in the plain file).',NULL,1797824851);
INSERT INTO "imports" VALUES(2,'messung.csv','8f69824ec275bdaddb87.csv','8f69824ec275bdaddb87727f7edb87678da1c988eaaa4f0931f86ec7a1c917ee ba9a5b0aebc4b4d5',1797824854,'inbox','messung.csv: 3 new readings, 1 held for review.
  New sections (1): K1+020
  New points (1): K1+020 crown
  Held: row 1: column D (Ulme) holds numbers that nothing explains. Import the file at a terminal or on the upload page to answer this, or use an import profile.
  Check: the layout has changed since the profile ''layout-1'' was confirmed. It has gained Ulme.
  Read: The text is utf-8.
  Read: Columns are separated by commas.
  Read: The profile ''layout-1'' is for this layout.
  Read: Dates are year first; a time without a zone is Etc/GMT-9.
  Read: column A (Datum): the time.
  Read: column B (Section): the section.
  Read: column C (Firste): crown (crown), totals in mm; positive is closing (assumed, as the values are positive).
  Unexplained: column D (Ulme): holds numbers that nothing explains.',NULL,1797821251);
CREATE TABLE marks (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	value BIGINT NOT NULL, 
	CONSTRAINT pk_marks PRIMARY KEY (id), 
	CONSTRAINT uq_marks_name UNIQUE (name)
);
INSERT INTO "marks" VALUES(1,'last change by hand that a run has seen',0);
CREATE TABLE notices (
	id INTEGER NOT NULL, 
	recipient TEXT NOT NULL, 
	section_id INTEGER NOT NULL, 
	level SMALLINT NOT NULL, 
	time_s BIGINT, 
	CONSTRAINT pk_notices PRIMARY KEY (id), 
	CONSTRAINT fk_notices_section_id FOREIGN KEY(section_id) REFERENCES sections (id)
);
INSERT INTO "notices" VALUES(1,'engineer',1,3,1709607600);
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
INSERT INTO "outbox" VALUES(1,'incident','engineer',1797824854,3,'WARNING: messung.csv (Generated tunnel)','#2 messung.csv, since 2026-12-21 12:47: Part of the file was not stored: row 1: column D (Ulme) holds numbers that nothing explains. Import the file at a terminal or on the upload page to answer this, or use an import profile. Also: the layout has changed since the profile ''layout-1'' was confirmed. It has gained Ulme.
Check the file, correct it and import it again. Until then, readings may be missing or wrong.',NULL,NULL,NULL,NULL);
INSERT INTO "outbox" VALUES(2,'incident','engineer',1797824855,3,'WARNING: no-unit.csv (Generated tunnel)','#3 no-unit.csv, since 2026-12-21 12:47: The file was refused. no-unit.csv, row 1: column C (Crown) does not say its unit. Import with --unit mm or --unit m, or set unit in an import profile. Nothing was stored.
Check the file, correct it and import it again. Until then, readings may be missing or wrong.',NULL,NULL,NULL,NULL);
INSERT INTO "outbox" VALUES(3,'incident','engineer',1797824855,3,'WARNING: K1+000 (Generated tunnel)','#4 K1+000, since 2024-03-05 08:00: Speeding up, led by crown: 5.0, 8.0, 12.0 mm/d. If this goes on, failure in 0 to 4 days.
K1+000 crown, since 2024-03-05 08:00: Moving at 12.0 mm/d (warning from 4, alarm from 10 mm/d). One step shows this: confirm by re-reading now. Until then, treat it as real.
K1+000 crown, since 2024-03-05 08:00: 28.0 mm is 70% of the allowable 40.0 mm.
K1+000, since 2024-03-05 08:00: The support is estimated at 137% of its capacity, and at least 137%.
... and 1 more.
Tell the engineer now, inspect the section, and strengthen the support.',1,NULL,NULL,NULL);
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
INSERT INTO "readings" VALUES(1,1,1709247600,1,'',2,1,0.0,0,0.0,NULL,NULL);
INSERT INTO "readings" VALUES(2,1,1709334000,1,'',3,1,3.0,0,3.0,NULL,NULL);
INSERT INTO "readings" VALUES(3,1,1709420400,1,'',4,1,8.0,0,8.0,NULL,NULL);
INSERT INTO "readings" VALUES(4,1,1709506800,1,'',5,1,16.0,0,16.0,NULL,NULL);
INSERT INTO "readings" VALUES(5,1,1709593200,1,'',6,1,28.0,0,28.0,NULL,NULL);
INSERT INTO "readings" VALUES(6,2,1709420400,2,'',2,1,0.0,0,0.0,NULL,NULL);
INSERT INTO "readings" VALUES(7,2,1709506800,2,'',3,1,1.6,0,1.6,NULL,NULL);
INSERT INTO "readings" VALUES(8,2,1709593200,2,'',4,1,2.0,0,2.0,NULL,NULL);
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
INSERT INTO "results" VALUES(1,1,1,1,'478ee7cf5f129de8f385564b6422221a',5,'{"last_d":19786.958333333332,"face_distance_m":null,"ready_for_lining":false,"points":[{"id":1,"name":"crown","last_d":19786.958333333332,"interval_d":0.5,"value_mm":28.0,"rate_mm_d":12.0,"allowable_mm":40.0,"has_forecast":false,"limit_is_complete":true}],"closed":false}','{"id":1,"last_d":19786.958333333332,"face_distance_m":null,"limits":{"options":[{"method":"stated","crown_mm":40.0,"wall_mm":40.0,"why_not":null},{"method":"reserved","crown_mm":80.0,"wall_mm":80.0,"why_not":null},{"method":"with_plastic","crown_mm":15.91898333841435,"wall_mm":15.91898333841435,"why_not":null},{"method":"no_plastic","crown_mm":5.913978192473995,"wall_mm":5.913978192473995,"why_not":null},{"method":"code","crown_mm":null,"wall_mm":null,"why_not":{"template":"GB 50086 covers a height of 0.8 to 1.2 spans","values":{}}},{"method":"empirical","crown_mm":null,"wall_mm":null,"why_not":{"template":"needs {keys}","values":{"keys":"ucs_mpa"}}}],"governing":"stated","reason":{"template":"Governing limit: {method}.","values":{"method":{"template":"stated by the site","values":{}}}},"range_mm":null},"points":[{"id":1,"name":"crown","kind":"crown","readings":5,"first_d":19782.958333333332,"last_d":19786.958333333332,"value_mm":28.0,"increment_mm":12.0,"rate_mm_d":12.0,"allowable_mm":40.0,"settled":false,"interval_d":0.5,"blunder_ids":[],"forecast":null,"back_analysis":{"profile":"hoek","parameters":{"elastic_mm":{"value":63.87,"low":23.16,"high":176.1,"determined":false},"creep_mm":{"value":37.42,"low":12.54,"high":111.7,"determined":false},"retardation_d":{"value":4.467,"low":1.015,"high":19.66,"determined":false},"viscoplastic_mm":{"value":14.58,"low":4.459,"high":47.66,"determined":false},"b_d":{"value":22.9,"low":0.4974,"high":1054.0,"determined":false},"length_m":{"value":5.878,"low":1.265,"high":27.31,"determined":false},"e1_mpa":{"value":281.8,"low":102.2,"high":777.1,"determined":false},"e2_mpa":{"value":481.1,"low":161.2,"high":1436.0,"determined":false},"eta1_mpa_d":{"value":2149.0,"low":420.5,"high":10980.0,"determined":false},"a_per_mpa":{"value":0.0008099,"low":0.0002477,"high":0.002648,"determined":false}},"unmeasured_mm":31.16,"rms_mm":0.07,"r_squared":1.0,"failed_checks":{"not_determined":{"template":"Not determined by the data: {names}.","values":{"names":"elastic_mm, creep_mm, retardation_d, viscoplastic_mm, b_d, length_m, e1_mpa, e2_mpa, eta1_mpa_d, a_per_mpa"}}},"fit":{"day":[0.0,1.0,2.0,3.0,4.0],"value_mm":[-0.07,3.03,8.05,16.08,27.9]},"unmeasured":{"value":31.16,"low":2.21,"high":60.12},"drift_mm":6.09},"notes":[],"neighbours_mm":[],"analytical_mm":null,"limit_is_complete":true}],"lined":false,"lining_ready_d":null,"notes":[{"template":"No face positions: a steady advance of {rate:.1f} m/d is assumed.","values":{"rate":1.5}},{"template":"The first reading is assumed {at:g} m behind the face.","values":{"at":1.5}}],"inference":{"radial_now_mm":59.16,"radial_ahead_mm":null,"off":{"stiffness":{"template":"there is no final value yet","values":{}},"lining":{"template":"needs {keys}","values":{"keys":"lateral_ratio, lining_thickness_m"}}},"strain_percent":0.947,"squeezing":"no squeezing","designed_wall_mm":10.599,"designed_support_mpa":0.195,"plastic_radius_now_m":11.309,"plastic_radius_ahead_m":null,"support_now_mpa":0.98,"support_ahead_mpa":null,"support_used_now":1.374,"support_used_ahead":null,"stiffness_ratio":null,"modulus_mpa":null,"release":null,"lining_axial_kn":null,"lining_moment_knm":null,"lining_safety_factor":null,"lining_handed_on_mpa":null,"measured_mm":28.0,"unmeasured_mm":31.16,"has_final":false,"squeezing_range":["no squeezing","minor squeezing"],"contradicts_design":null,"ranges":{"unmeasured_mm":[2.21,60.12],"radial_now_mm":[30.21,88.12],"strain_percent":[0.483,1.41],"plastic_radius_now_m":[10.305,11.905],"support_now_mpa":[0.98,0.98],"support_used_now":[1.374,1.374]}},"speeding_up":true,"closed":false}');
INSERT INTO "results" VALUES(2,2,1,1,'6184bd7ae2ea8a63bf128353c359ca1d',8,'{"last_d":19786.958333333332,"face_distance_m":null,"ready_for_lining":false,"points":[{"id":2,"name":"crown","last_d":19786.958333333332,"interval_d":3.0,"value_mm":2.0,"rate_mm_d":0.4,"allowable_mm":80.0,"has_forecast":true,"limit_is_complete":true}],"closed":false}','{"id":2,"last_d":19786.958333333332,"face_distance_m":null,"limits":{"options":[{"method":"reserved","crown_mm":80.0,"wall_mm":80.0,"why_not":null},{"method":"with_plastic","crown_mm":15.91898333841435,"wall_mm":15.91898333841435,"why_not":null},{"method":"no_plastic","crown_mm":5.913978192473995,"wall_mm":5.913978192473995,"why_not":null},{"method":"code","crown_mm":null,"wall_mm":null,"why_not":{"template":"GB 50086 covers a height of 0.8 to 1.2 spans","values":{}}},{"method":"empirical","crown_mm":null,"wall_mm":null,"why_not":{"template":"needs {keys}","values":{"keys":"ucs_mpa"}}}],"governing":"reserved","reason":{"template":"Governing limit: {method}.","values":{"method":{"template":"the design''s reserved deformation","values":{}}}},"range_mm":null},"points":[{"id":2,"name":"crown","kind":"crown","readings":3,"first_d":19784.958333333332,"last_d":19786.958333333332,"value_mm":2.0,"increment_mm":0.4,"rate_mm_d":0.4,"allowable_mm":80.0,"settled":false,"interval_d":3.0,"blunder_ids":[],"forecast":{"final_mm":{"value":23.59,"low":1.7,"high":86.5},"start_d":19786.958333333332,"ahead_d":[0.0,1.0,2.0,4.0,7.0,10.0,14.0,21.0,30.0,45.0,60.0,90.0,130.0,180.0,365.0],"middle_mm":[2.28,3.63,5.0,7.68,11.27,14.14,16.83,19.33,20.6,21.34,21.7,22.14,22.49,22.74,23.13],"low_mm":[1.67,1.91,2.5,3.95,6.1,7.68,8.61,8.53,7.94,5.38,1.72,0.67,0.94,1.15,1.45],"high_mm":[2.88,7.6,12.6,22.39,35.52,46.08,56.14,65.79,70.99,74.81,77.64,80.04,81.54,82.64,84.38],"scatter_mm":0.4,"curve_weights":{"nishihara_hoek":1.0},"advance_m_d":1.5,"chance_of_passing":0.07,"passes_d":null,"settles_d":19807.958333333332,"lining_ready_d":19811.458333333332},"back_analysis":{"profile":"hoek","parameters":{"elastic_mm":{"value":14.19,"low":4.405,"high":45.7,"determined":false},"creep_mm":{"value":11.83,"low":3.461,"high":40.4,"determined":false},"retardation_d":{"value":5.089,"low":1.159,"high":22.34,"determined":false},"viscoplastic_mm":{"value":5.233,"low":1.438,"high":19.05,"determined":false},"b_d":{"value":35.37,"low":0.7609,"high":1644.0,"determined":false},"length_m":{"value":7.815,"low":1.677,"high":36.42,"determined":false},"e1_mpa":{"value":1269.0,"low":393.8,"high":4086.0,"determined":false},"e2_mpa":{"value":1522.0,"low":445.5,"high":5200.0,"determined":false},"eta1_mpa_d":{"value":7745.0,"low":1367.0,"high":43870.0,"determined":false},"a_per_mpa":{"value":0.0002907,"low":0.00007989,"high":0.001058,"determined":false}},"unmeasured_mm":7.37,"rms_mm":0.235,"r_squared":0.9262,"failed_checks":{"not_determined":{"template":"Not determined by the data: {names}.","values":{"names":"elastic_mm, creep_mm, retardation_d, viscoplastic_mm, b_d, length_m, e1_mpa, e2_mpa, eta1_mpa_d, a_per_mpa"}}},"fit":{"day":[0.0,1.0,2.0],"value_mm":[0.02,1.3,2.28]},"unmeasured":{"value":7.37,"low":0.31,"high":14.42},"drift_mm":0.34},"notes":[],"neighbours_mm":[8.0],"analytical_mm":null,"limit_is_complete":true}],"lined":false,"lining_ready_d":19811.458333333332,"notes":[{"template":"No face positions: a steady advance of {rate:.1f} m/d is assumed.","values":{"rate":1.5}},{"template":"The first reading is assumed {at:g} m behind the face.","values":{"at":1.5}}],"inference":{"radial_now_mm":9.37,"radial_ahead_mm":30.96,"off":{"lining":{"template":"needs {keys}","values":{"keys":"lateral_ratio, lining_thickness_m"}}},"strain_percent":0.495,"squeezing":"no squeezing","designed_wall_mm":10.599,"designed_support_mpa":0.195,"plastic_radius_now_m":6.25,"plastic_radius_ahead_m":10.334,"support_now_mpa":0.096,"support_ahead_mpa":0.98,"support_used_now":0.098,"support_used_ahead":1.158,"stiffness_ratio":0.471,"modulus_mpa":1413.562,"release":null,"lining_axial_kn":null,"lining_moment_knm":null,"lining_safety_factor":null,"lining_handed_on_mpa":null,"measured_mm":2.0,"unmeasured_mm":7.37,"has_final":true,"squeezing_range":["no squeezing","minor squeezing"],"contradicts_design":false,"ranges":{"unmeasured_mm":[0.31,14.42],"radial_now_mm":[2.31,16.42],"radial_ahead_mm":[8.245,94.264],"strain_percent":[0.132,1.508],"stiffness_ratio":[0.205,1.195],"modulus_mpa":[615.329,3585.278],"plastic_radius_now_m":[6.25,6.25],"plastic_radius_ahead_m":[8.28,11.961],"support_now_mpa":[0.096,0.096],"support_used_now":[0.098,0.098],"support_ahead_mpa":[0.096,0.98],"support_used_ahead":[0.098,4.245]}},"speeding_up":false,"closed":false}');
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
INSERT INTO "runs" VALUES(1,1797824855,1709607600,'0.2.0',1,2);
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
INSERT INTO "settings" VALUES(1,'7efc2c3250635ac9d34026c95f1cac5f0da4438b2e2cf30620b957e58b6757ed','{"name": "Generated tunnel", "timezone": "Asia/Tokyo", "language": "en", "defaults": {"span_m": 12.0, "height_m": 8.0}, "support_classes": {"IVb": {"reserved_deformation_mm": 80.0}}, "drives": [{"name": "main", "direction": "rising"}], "zones": [{"overburden_m": 120.0, "grade": "IV", "ring_thickness_m": 0.25, "bolt_length_m": 4.0, "support_class": "IVb", "name": "Slate", "from": 1000.0, "to": 1100.0}], "sections": [{"allowable_mm": 40.0, "name": "K1+000"}], "thresholds": {"rate_warning_mm_d": 4.0}, "actions": {"alarm": "Leave the heading."}, "schedule": {"report_at": "06:30:00"}, "web": {"port": 8800}, "profiles": {"daily": {"files": "daily-*.csv", "unit": "mm"}, "layout-1": {"headings": ["Datum", "Section", "Firste"], "timezone": "Etc/GMT-9", "unit": "mm", "columns": {"C": {"role": "total", "point": "crown", "kind": "crown"}}}}, "recipients": [{"url_env": "GENERATED_ENGINEER_URL", "name": "engineer"}]}');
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
