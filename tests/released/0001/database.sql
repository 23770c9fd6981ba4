-- Generated readings.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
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
INSERT INTO "alert_steps" VALUES(1,1,1709679600,1797735720,'raised',2,'{"template":"{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.","values":{"value":17.0,"share":0.425,"limit":40.0}}',NULL);
INSERT INTO "alert_steps" VALUES(2,2,1709679600,1797735720,'raised',4,'{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":11.800000000000011,"warning":4.0,"alarm":10.0}}',NULL);
INSERT INTO "alert_steps" VALUES(3,3,1709679600,1797735720,'raised',3,'{"template":"{value:.1f} mm is {jump:+.1f} mm off the trend: confirm by re-reading.","values":{"value":17.0,"jump":10.733333333333334}}',NULL);
INSERT INTO "alert_steps" VALUES(4,4,1709679600,1797735720,'raised',3,'{"template":"Plastic zone inferred {now:.1f} m deep, forecast {ahead:.1f} m. Bolts: {bolts:g} m.","values":{"now":6.393000000000001,"ahead":7.013999999999999,"bolts":4.0}}',NULL);
INSERT INTO "alert_steps" VALUES(5,5,1709679600,1797735720,'raised',3,'{"template":"The support is inferred at {now:.0%} of its capacity, and forecast at {ahead:.0%}.","values":{"now":0.834,"ahead":0.951}}',NULL);
INSERT INTO "alert_steps" VALUES(6,2,1797735721,1797735721,'acknowledged',4,'{"template":"{note}","values":{"note":"Props set"}}','engineer');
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
INSERT INTO "alerts" VALUES(1,1,1,'displacement','',2,'{"template":"{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.","values":{"value":17.0,"share":0.425,"limit":40.0}}',1709679600,1709679600,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(2,1,1,'rate','',4,'{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":11.800000000000011,"warning":4.0,"alarm":10.0}}',1709679600,1709679600,NULL,'engineer',NULL,1);
INSERT INTO "alerts" VALUES(3,1,1,'jump','',3,'{"template":"{value:.1f} mm is {jump:+.1f} mm off the trend: confirm by re-reading.","values":{"value":17.0,"jump":10.733333333333334}}',1709679600,1709679600,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(4,1,NULL,'plastic_zone','',3,'{"template":"Plastic zone inferred {now:.1f} m deep, forecast {ahead:.1f} m. Bolts: {bolts:g} m.","values":{"now":6.393000000000001,"ahead":7.013999999999999,"bolts":4.0}}',1709679600,1709679600,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(5,1,NULL,'support','',3,'{"template":"The support is inferred at {now:.0%} of its capacity, and forecast at {ahead:.0%}.","values":{"now":0.834,"ahead":0.951}}',1709679600,1709679600,NULL,NULL,NULL,1);
CREATE TABLE audit (
	id INTEGER NOT NULL, 
	time_s BIGINT NOT NULL, 
	who TEXT NOT NULL, 
	action TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	why TEXT NOT NULL, 
	CONSTRAINT pk_audit PRIMARY KEY (id)
);
INSERT INTO "audit" VALUES(1,1797735718,'engineer','typed event','K1+000 note at 2024-03-05 08:00','Water at the face');
INSERT INTO "audit" VALUES(2,1797735719,'engineer','exclude','reading 3: K1+000 crown at 2024-03-03 08:00','Tape snagged');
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
INSERT INTO "events" VALUES(1,1,'note','',1709593200,3,'',0,1,'Water at the face');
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
INSERT INTO "face_positions" VALUES(1,1,'top',1709247600,2,'',2,1,1002.0);
INSERT INTO "face_positions" VALUES(2,1,'top',1709679600,2,'',3,1,1012.0);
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
INSERT INTO "imports" VALUES(1,'readings.csv','410e120fe064b6c7eea0.csv','410e120fe064b6c7eea04011e70d256566d4f81f0968d32ea209c4698aa13717 735b00125a090e4d',1797735717,'surveyor','readings.csv: 6 new readings.
  New sections (1): K1+000
  New points (1): K1+000 crown
  Check: K1+000 crown jumps +11.0 mm at 2024-03-06 08:00. Confirm by re-reading.
  Read: The text is utf-8.
  Read: Columns are separated by commas.
  Read: Dates are year first; a time without a zone is Asia/Tokyo.
  Read: each point (settlements): totals in mm from column E (value_mm); positive is closing (as in the plain file).
  Read: Column A (time) is the time.
  Read: Column B (section) is the section.
  Read: Column C (point) is the point.
  Read: Column D (kind) is the kind.
  Read: Column F (face_distance_m) is the face distance.',NULL);
INSERT INTO "imports" VALUES(2,'face.csv','8662684ec9004cc450da.csv','8662684ec9004cc450da26a615572dbab97a15181d656d96d6d591b00b5c1f11 735b00125a090e4d',1797735718,'surveyor','face.csv: 0 new readings, 2 face positions.
  Read: The text is utf-8.
  Read: Columns are separated by commas.
  Read: Dates are year first; a time without a zone is Asia/Tokyo.
  Read: A face log, with positions in column B (face_chainage).
  Read: Column A (time) is the time.
  Read: Column B (face_chainage) is the face chainage.',NULL);
INSERT INTO "imports" VALUES(3,'typed event',NULL,'',1797735718,'engineer','typed event: 0 new readings, 1 events.
  Read: K1+000 note at 2024-03-05 08:00',NULL);
CREATE TABLE marks (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	value BIGINT NOT NULL, 
	CONSTRAINT pk_marks PRIMARY KEY (id), 
	CONSTRAINT uq_marks_name UNIQUE (name)
);
INSERT INTO "marks" VALUES(1,'last change by hand that a run has seen',2);
CREATE TABLE outbox (
	id INTEGER NOT NULL, 
	recipient TEXT NOT NULL, 
	created_s BIGINT NOT NULL, 
	level SMALLINT NOT NULL, 
	title TEXT NOT NULL, 
	body TEXT NOT NULL, 
	section_id INTEGER, 
	attachment_name TEXT, 
	attachment BLOB, 
	attempts INTEGER NOT NULL, 
	next_attempt_s BIGINT NOT NULL, 
	sent_s BIGINT, 
	last_error TEXT, 
	CONSTRAINT pk_outbox PRIMARY KEY (id), 
	CONSTRAINT fk_outbox_section_id FOREIGN KEY(section_id) REFERENCES sections (id)
);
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
INSERT INTO "readings" VALUES(3,1,1709420400,1,'',4,1,3.5,0,3.5,6.0,'Tape snagged');
INSERT INTO "readings" VALUES(4,1,1709506800,1,'',5,1,4.5,0,4.5,8.0,NULL);
INSERT INTO "readings" VALUES(5,1,1709593200,1,'',6,1,5.2,0,5.2,10.0,NULL);
INSERT INTO "readings" VALUES(6,1,1709679600,1,'',7,1,17.0,0,17.0,12.0,NULL);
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
INSERT INTO "results" VALUES(1,1,1,1,'a811bfb940dd08acd91ed10661d36772',6,'{"last_d":19787.958333333332,"face_distance_m":12.0,"ready_for_lining":false,"points":[{"id":1,"name":"crown","last_d":19787.958333333332,"interval_d":0.5,"value_mm":17.0,"rate_mm_d":11.8,"allowable_mm":40.0,"has_forecast":true}]}','{"id":1,"last_d":19787.958333333332,"face_distance_m":12.0,"limits":{"options":[{"method":"stated","crown_mm":40.0,"wall_mm":40.0,"why_not":null},{"method":"with_plastic","crown_mm":15.91898333841435,"wall_mm":15.91898333841435,"why_not":null},{"method":"no_plastic","crown_mm":5.913978192473995,"wall_mm":5.913978192473995,"why_not":null},{"method":"code","crown_mm":null,"wall_mm":null,"why_not":{"template":"GB 50086 covers a height of 0.8 to 1.2 spans","values":{}}},{"method":"empirical","crown_mm":null,"wall_mm":null,"why_not":{"template":"needs {keys}","values":{"keys":"ucs_mpa"}}}],"governing":"stated","reason":{"template":"Governing limit: {method}.","values":{"method":{"template":"stated by the site","values":{}}}}},"points":[{"id":1,"name":"crown","kind":"crown","readings":5,"first_d":19782.958333333332,"last_d":19787.958333333332,"value_mm":17.0,"increment_mm":11.8,"rate_mm_d":11.8,"allowable_mm":40.0,"settled":false,"interval_d":0.5,"blunder_ids":[],"forecast":{"final_mm":{"value":19.37,"low":15.8,"high":28.32},"start_d":19787.958333333332,"ahead_d":[0.0,1.0,2.0,4.0,7.0,10.0,14.0,21.0,30.0,45.0,60.0,90.0,130.0,180.0,365.0],"middle_mm":[17.0,17.29,17.53,17.92,18.29,18.53,18.7,18.86,18.98,19.15,19.19,19.22,19.26,19.28,19.29],"low_mm":[16.27,15.8,15.8,15.8,15.8,15.8,15.8,15.8,15.8,15.8,15.8,15.8,15.8,15.8,15.8],"high_mm":[17.67,19.01,20.0,21.4,22.71,24.04,25.47,26.29,26.81,26.99,27.07,27.5,27.72,27.85,28.07],"scatter_mm":0.399,"curve_weights":{"nishihara_hoek":0.18,"nishihara_panet":0.24,"nishihara_vlachopoulos":0.24,"nishihara_classic":0.02,"hu_published":0.09,"sulem":0.14,"exponential":0.06,"inverse_exponential":0.01,"hyperbola":0.02},"advance_m_d":2.0,"chance_of_passing":0.008,"passes_d":null,"settles_d":19791.958333333332,"lining_ready_d":19795.458333333332},"back_analysis":{"profile":"hoek","parameters":{"elastic_mm":{"value":10.23,"low":3.641,"high":28.73,"determined":false},"creep_mm":{"value":4.632,"low":0.8279,"high":25.92,"determined":false},"retardation_d":{"value":3.974,"low":0.8804,"high":17.94,"determined":false},"viscoplastic_mm":{"value":0.8069,"low":0.06923,"high":9.405,"determined":false},"b_d":{"value":20.05,"low":4.442,"high":90.53,"determined":false},"length_m":{"value":5.686,"low":1.976,"high":16.36,"determined":false},"e1_mpa":{"value":1760.0,"low":626.4,"high":4944.0,"determined":false},"e2_mpa":{"value":3886.0,"low":694.5,"high":21740.0,"determined":false},"eta1_mpa_d":{"value":15440.0,"low":1736.0,"high":137400.0,"determined":false},"a_per_mpa":{"value":0.00004483,"low":3.846e-6,"high":0.0005225,"determined":false}},"unmeasured_mm":4.98,"rms_mm":4.244,"r_squared":0.487,"failed_checks":{"not_determined":{"template":"Not determined by the data: {names}.","values":{"names":"elastic_mm, creep_mm, retardation_d, viscoplastic_mm, b_d, length_m, e1_mpa, e2_mpa, eta1_mpa_d, a_per_mpa"}}},"fit":{"day":[0.0,1.0,3.0,4.0,5.0],"value_mm":[2.45,3.79,6.4,7.54,8.53]}},"notes":[],"neighbours_mm":[]}],"lined":false,"lining_ready_d":19795.458333333332,"notes":[],"inference":{"radial_now_mm":23.54,"radial_ahead_mm":25.91,"off":{"lining":{"template":"needs {keys}","values":{"keys":"lateral_ratio, lining_thickness_m"}}},"strain_percent":0.415,"squeezing":"no squeezing","designed_wall_mm":10.599,"designed_support_mpa":0.195,"plastic_radius_now_m":12.643,"plastic_radius_ahead_m":13.264,"support_now_mpa":0.818,"support_ahead_mpa":0.931,"support_used_now":0.834,"support_used_ahead":0.951,"stiffness_ratio":0.209,"modulus_mpa":628.085,"release":null,"lining_axial_kn":null,"lining_moment_knm":null,"lining_safety_factor":null}}');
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
INSERT INTO "runs" VALUES(1,1797735720,1709688240,'0.1.0',1,3);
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
CREATE TABLE settings (
	id INTEGER NOT NULL, 
	digest TEXT NOT NULL, 
	content TEXT NOT NULL, 
	CONSTRAINT pk_settings PRIMARY KEY (id), 
	CONSTRAINT uq_settings_digest UNIQUE (digest)
);
INSERT INTO "settings" VALUES(1,'44f536ec6cdc00bb834fc3083b675b51c284ccd21c0b9d43dcd8d1316a401e05','{"name":"Generated tunnel","timezone":"Asia/Tokyo","language":"en","defaults":{"span_m":12.0,"height_m":8.0},"drives":[{"name":"main","direction":"rising"}],"zones":[{"overburden_m":120.0,"grade":"IV","ring_thickness_m":0.25,"bolt_length_m":4.0,"name":"Slate","from":1000.0,"to":1100.0}],"sections":[{"allowable_mm":40.0,"name":"K1+000"}],"thresholds":{"rate_warning_mm_d":4.0},"actions":{"alarm":"Leave the heading."},"web":{"port":8800},"profiles":{"daily":{"files":"daily-*.csv","unit":"mm"}}}');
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
