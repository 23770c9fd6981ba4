-- Generated readings. The issued files are one-line stand-ins.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0004');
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
INSERT INTO "alert_steps" VALUES(1,1,1797836973,1797836973,'raised',2,'{"template":"{count} rows were not stored. The first: {first}","values":{"count":1,"first":{"template":"{place}: {cause}","values":{"cause":{"template":"{place}: {cause}","values":{"place":{"template":"column {letter} ({heading})","values":{"letter":"E","heading":"value_mm"},"hint":null},"cause":{"template":"''{cell}'' is not a number","values":{"cell":"4O"},"hint":null}},"hint":null},"place":{"template":"row {row}","values":{"row":7},"hint":null}},"hint":null}},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(2,2,1797836976,1797836976,'raised',3,'{"template":"Part of the file was not stored: {first}","values":{"first":{"template":"{fault} Also: {queries}","values":{"queries":{"template":"{part0}","values":{"part0":{"template":"the layout has changed since the profile ''{name}'' was confirmed. It has {changes}.","values":{"name":"layout-1","changes":{"template":"{part0}","values":{"part0":{"template":"gained {gained}","values":{"gained":"Ulme"},"hint":null},"separator":{"template":" and ","values":{},"hint":null}},"hint":null}},"hint":null},"separator":{"template":" ","values":{},"hint":null}},"hint":null},"fault":{"template":"{place}: {cause}","values":{"cause":{"template":"{cause} {told}","values":{"cause":{"template":"{column} {finding}.","values":{"finding":{"template":"holds numbers that nothing explains","values":{},"hint":null},"column":{"template":"column {letter} ({heading})","values":{"letter":"D","heading":"Ulme"},"hint":null}},"hint":null},"told":{"template":"Answer this on the upload page.","values":{},"hint":null}},"hint":{"template":"Or import the file at a terminal, or use an import profile.","values":{},"hint":null}},"place":{"template":"row {row}","values":{"row":1},"hint":null}},"hint":null}},"hint":null}},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(3,3,1797836976,1797836976,'raised',3,'{"template":"The file was refused. {cause}","values":{"cause":{"template":"{cause} {told}","values":{"cause":{"template":"{place}: {cause}","values":{"cause":{"template":"{cause} {told}","values":{"cause":{"template":"{column} does not say its unit.","values":{"column":{"template":"column {letter} ({heading})","values":{"letter":"C","heading":"Crown"},"hint":null}},"hint":null},"told":{"template":"Choose the unit on the upload page.","values":{},"hint":null}},"hint":{"template":"Import with {flags}, or set {option} in an import profile.","values":{"flags":{"template":"{part0}{separator}{part1}","values":{"part0":"--unit mm","part1":"--unit m","separator":{"template":" or ","values":{},"hint":null}},"hint":null},"option":"unit"},"hint":null}},"place":{"template":"{file}, {place}","values":{"file":"no-unit.csv","place":{"template":"row {row}","values":{"row":1},"hint":null}},"hint":null}},"hint":null},"told":{"template":"Nothing was stored.","values":{},"hint":null}},"hint":null}},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(4,4,1709593200,1797836976,'raised',3,'{"template":"{told} If this goes on, failure in {soonest:.0f} to {latest:.0f} days.","values":{"told":{"template":"Speeding up, led by {point}: {third:.1f}, {second:.1f}, {first:.1f} mm/d.","values":{"point":"crown","first":12.0,"second":8.0,"third":5.0},"hint":null},"soonest":0,"latest":4},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(5,5,1709420400,1797836976,'raised',3,'{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":5.0,"warning":4.0,"alarm":10.0},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(6,5,1709593200,1797836976,'worsened',3,'{"template":"{told} One step shows this: confirm by re-reading now. Until then, treat it as real.","values":{"told":{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":12.0,"warning":4.0,"alarm":10.0},"hint":null}},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(7,6,1709506800,1797836976,'raised',2,'{"template":"{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.","values":{"value":16.0,"share":0.4,"limit":40.0},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(8,6,1709593200,1797836976,'escalated',3,'{"template":"{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.","values":{"value":28.0,"share":0.7,"limit":40.0},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(9,7,1709593200,1797836976,'raised',3,'{"template":"The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.","values":{"now":1.374,"least":1.374},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(10,8,1709593200,1797836976,'raised',3,'{"template":"Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.","values":{"now":5.058999999999999,"least":4.055,"bolts":4.0},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(11,9,1709593200,1797836976,'raised',2,'{"template":"{told} Forecast: {ahead:.0%}.","values":{"told":{"template":"The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.","values":{"now":0.098,"least":0.098},"hint":null},"ahead":1.158},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(12,10,1709593200,1797836976,'raised',2,'{"template":"{told} Forecast: {ahead:.1f} m.","values":{"told":{"template":"Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.","values":{"now":0.0,"least":0.0,"bolts":4.0},"hint":null},"ahead":4.084},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(13,11,1797836978,1797836978,'raised',2,'{"template":"{note}","values":{"note":{"template":"{part0}","values":{"part0":{"template":"{names}: the chainage is outside every zone, so the defaults apply. Is it mistyped?","values":{"names":{"template":"{part0}","values":{"part0":"K1+900","separator":{"template":", ","values":{},"hint":null}},"hint":null}},"hint":null},"separator":{"template":" ","values":{},"hint":null}},"hint":null}},"hint":null}',NULL);
INSERT INTO "alert_steps" VALUES(14,5,1709600400,1797836988,'escalated',4,'{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":11.999999999970896,"warning":4.0,"alarm":10.0},"hint":null}',NULL);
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
INSERT INTO "alerts" VALUES(1,NULL,NULL,'import','readings.csv',2,'{"template":"{count} rows were not stored. The first: {first}","values":{"count":1,"first":{"template":"{place}: {cause}","values":{"cause":{"template":"{place}: {cause}","values":{"place":{"template":"column {letter} ({heading})","values":{"letter":"E","heading":"value_mm"},"hint":null},"cause":{"template":"''{cell}'' is not a number","values":{"cell":"4O"},"hint":null}},"hint":null},"place":{"template":"row {row}","values":{"row":7},"hint":null}},"hint":null}},"hint":null}',1797836973,1797836973,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(2,NULL,NULL,'import','messung.csv',3,'{"template":"Part of the file was not stored: {first}","values":{"first":{"template":"{fault} Also: {queries}","values":{"queries":{"template":"{part0}","values":{"part0":{"template":"the layout has changed since the profile ''{name}'' was confirmed. It has {changes}.","values":{"name":"layout-1","changes":{"template":"{part0}","values":{"part0":{"template":"gained {gained}","values":{"gained":"Ulme"},"hint":null},"separator":{"template":" and ","values":{},"hint":null}},"hint":null}},"hint":null},"separator":{"template":" ","values":{},"hint":null}},"hint":null},"fault":{"template":"{place}: {cause}","values":{"cause":{"template":"{cause} {told}","values":{"cause":{"template":"{column} {finding}.","values":{"finding":{"template":"holds numbers that nothing explains","values":{},"hint":null},"column":{"template":"column {letter} ({heading})","values":{"letter":"D","heading":"Ulme"},"hint":null}},"hint":null},"told":{"template":"Answer this on the upload page.","values":{},"hint":null}},"hint":{"template":"Or import the file at a terminal, or use an import profile.","values":{},"hint":null}},"place":{"template":"row {row}","values":{"row":1},"hint":null}},"hint":null}},"hint":null}},"hint":null}',1797836976,1797836976,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(3,NULL,NULL,'import','no-unit.csv',3,'{"template":"The file was refused. {cause}","values":{"cause":{"template":"{cause} {told}","values":{"cause":{"template":"{place}: {cause}","values":{"cause":{"template":"{cause} {told}","values":{"cause":{"template":"{column} does not say its unit.","values":{"column":{"template":"column {letter} ({heading})","values":{"letter":"C","heading":"Crown"},"hint":null}},"hint":null},"told":{"template":"Choose the unit on the upload page.","values":{},"hint":null}},"hint":{"template":"Import with {flags}, or set {option} in an import profile.","values":{"flags":{"template":"{part0}{separator}{part1}","values":{"part0":"--unit mm","part1":"--unit m","separator":{"template":" or ","values":{},"hint":null}},"hint":null},"option":"unit"},"hint":null}},"place":{"template":"{file}, {place}","values":{"file":"no-unit.csv","place":{"template":"row {row}","values":{"row":1},"hint":null}},"hint":null}},"hint":null},"told":{"template":"Nothing was stored.","values":{},"hint":null}},"hint":null}},"hint":null}',1797836976,1797836976,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(4,1,NULL,'acceleration','',3,'{"template":"{told} If this goes on, failure in {soonest:.0f} to {latest:.0f} days.","values":{"told":{"template":"Speeding up, led by {point}: {third:.1f}, {second:.1f}, {first:.1f} mm/d.","values":{"point":"crown","first":12.08333333331393,"second":8.305555555562023,"third":5.229166666671517},"hint":null},"soonest":0,"latest":4},"hint":null}',1709593200,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(5,1,1,'rate','',4,'{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":12.249999999970896,"warning":4.0,"alarm":10.0},"hint":null}',1709420400,1709600400,'{"template":"Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).","values":{"rate":11.999999999970896,"warning":4.0,"alarm":10.0},"hint":null}',NULL,NULL,1);
INSERT INTO "alerts" VALUES(6,1,1,'displacement','',3,'{"template":"{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm.","values":{"value":30.0,"share":0.75,"limit":40.0},"hint":null}',1709506800,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(7,1,NULL,'support','',3,'{"template":"The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.","values":{"now":1.472,"least":1.472},"hint":null}',1709593200,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(8,1,NULL,'plastic_zone','',3,'{"template":"Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.","values":{"now":5.247999999999999,"least":4.289,"bolts":4.0},"hint":null}',1709593200,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(9,2,NULL,'support','',2,'{"template":"{told} Forecast: {ahead:.0%}.","values":{"told":{"template":"The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}.","values":{"now":0.098,"least":0.098},"hint":null},"ahead":1.158},"hint":null}',1709593200,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(10,2,NULL,'plastic_zone','',2,'{"template":"{told} Forecast: {ahead:.1f} m.","values":{"told":{"template":"Plastic zone estimated {now:.1f} m deep, and at least {least:.1f} m. Bolts: {bolts:g} m.","values":{"now":0.0,"least":0.0,"bolts":4.0},"hint":null},"ahead":4.084},"hint":null}',1709593200,1709593200,NULL,NULL,NULL,1);
INSERT INTO "alerts" VALUES(11,NULL,NULL,'import','typo.csv',2,'{"template":"{note}","values":{"note":{"template":"{part0}","values":{"part0":{"template":"{names}: the chainage is outside every zone, so the defaults apply. Is it mistyped?","values":{"names":{"template":"{part0}","values":{"part0":"K1+900","separator":{"template":", ","values":{},"hint":null}},"hint":null}},"hint":null},"separator":{"template":" ","values":{},"hint":null}},"hint":null}},"hint":null}',1797836978,1797836978,NULL,NULL,NULL,1);
CREATE TABLE audit (
	id INTEGER NOT NULL, 
	time_s BIGINT NOT NULL, 
	who TEXT NOT NULL, 
	action TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	why TEXT NOT NULL, phrase TEXT, 
	CONSTRAINT pk_audit PRIMARY KEY (id)
);
INSERT INTO "audit" VALUES(1,1797836979,'surveyor','rename','K1+900 is merged into K1+000.','typo','{"template": "{old} is merged into {new}.", "values": {"old": "K1+900", "new": "K1+000"}, "hint": null}');
INSERT INTO "audit" VALUES(2,1797836981,'surveyor','typed event','K1+000 crown: target replaced at 2024-03-05 11:00','blasted','{"template": "{part0}", "values": {"part0": {"template": "{place}: {event} at {time}", "values": {"place": "K1+000 crown", "event": {"template": "target replaced", "values": {}, "hint": null}, "time": "2024-03-05 11:00"}, "hint": null}, "separator": {"template": "; ", "values": {}, "hint": null}}, "hint": null}');
INSERT INTO "audit" VALUES(3,1797836982,'surveyor','typed reading','K1+000 crown = 30 mm at 2024-03-05 11:30','','{"template": "{part0}", "values": {"part0": {"template": "{point} = {value:g} mm at {time}", "values": {"point": "K1+000 crown", "value": 30.0, "time": "2024-03-05 11:30"}, "hint": null}, "separator": {"template": "; ", "values": {}, "hint": null}}, "hint": null}');
INSERT INTO "audit" VALUES(4,1797836992,'engineer','issue report','W-001','',NULL);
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
INSERT INTO "events" VALUES(1,1,'target_replaced','crown',1709604000,4,'',0,1,'blasted');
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
	settled_by INTEGER, phrase TEXT, 
	CONSTRAINT pk_held_rows PRIMARY KEY (id), 
	CONSTRAINT fk_held_rows_import_id FOREIGN KEY(import_id) REFERENCES imports (id)
);
INSERT INTO "held_rows" VALUES(1,1,'',7,'column E (value_mm): ''4O'' is not a number','2024-03-06 08:00 | K1+000 | crown | crown | 4O',NULL,'readings.csv','row','{"digest": "f3c083aa76de9d27b9589c6359c2e443e79d4ba726d6249967b94a99797f144f", "readings": [["", "K1+000", "crown", 1709679600]], "numbers": [], "book": [1, 1709247600, 1709593200]}',NULL,'{"template":"{place}: {cause}","values":{"place":{"template":"column {letter} ({heading})","values":{"letter":"E","heading":"value_mm"}},"cause":{"template":"''{cell}'' is not a number","values":{"cell":"4O"}}}}');
INSERT INTO "held_rows" VALUES(2,2,'',1,'column D (Ulme) holds numbers that nothing explains. Answer this on the upload page. Or import the file at a terminal, or use an import profile.','0.7 | 1.9',NULL,'messung.csv','series','{"digest": "8f69824ec275bdaddb87727f7edb87678da1c988eaaa4f0931f86ec7a1c917ee", "readings": [], "numbers": [0.7, 1.9], "book": [2, 1709420400, 1709593200]}',NULL,'{"template":"{cause} {told}","values":{"cause":{"template":"{column} {finding}.","values":{"finding":{"template":"holds numbers that nothing explains","values":{}},"column":{"template":"column {letter} ({heading})","values":{"letter":"D","heading":"Ulme"}}}},"told":{"template":"Answer this on the upload page.","values":{}}},"hint":{"template":"Or import the file at a terminal, or use an import profile.","values":{}}}');
INSERT INTO "held_rows" VALUES(3,2,'',0,'the layout has changed since the profile ''layout-1'' was confirmed. It has gained Ulme.','',NULL,'messung.csv','query','{"digest": "", "readings": [], "numbers": [], "book": []}',NULL,'{"template":"the layout has changed since the profile ''{name}'' was confirmed. It has {changes}.","values":{"name":"layout-1","changes":{"template":"{part0}","values":{"part0":{"template":"gained {gained}","values":{"gained":"Ulme"}},"separator":{"template":" and ","values":{}}}}}}');
INSERT INTO "held_rows" VALUES(4,NULL,'',0,'no-unit.csv, row 1: column C (Crown) does not say its unit. Choose the unit on the upload page. Nothing was stored. Import with --unit mm or --unit m, or set unit in an import profile.','',NULL,'no-unit.csv','file','{"digest": "847ce437ba0fa12b9b963c63b3450b60767bb51bef57d02aa5e67f9a4f5d6b85", "readings": [], "numbers": [1.5], "book": []}',NULL,'{"template":"{cause} {told}","values":{"cause":{"template":"{place}: {cause}","values":{"cause":{"template":"{cause} {told}","values":{"cause":{"template":"{column} does not say its unit.","values":{"column":{"template":"column {letter} ({heading})","values":{"letter":"C","heading":"Crown"}}}},"told":{"template":"Choose the unit on the upload page.","values":{}}},"hint":{"template":"Import with {flags}, or set {option} in an import profile.","values":{"flags":{"template":"{part0}{separator}{part1}","values":{"part0":"--unit mm","part1":"--unit m","separator":{"template":" or ","values":{}}}},"option":"unit"}}},"place":{"template":"{file}, {place}","values":{"file":"no-unit.csv","place":{"template":"row {row}","values":{"row":1}}}}}},"told":{"template":"Nothing was stored.","values":{}}}}');
INSERT INTO "held_rows" VALUES(5,3,'',0,'K1+900: the chainage is outside every zone, so the defaults apply. Is it mistyped?','',NULL,'typo.csv','query','{"digest": "", "readings": [], "numbers": [], "book": []}',NULL,'{"template":"{names}: the chainage is outside every zone, so the defaults apply. Is it mistyped?","values":{"names":{"template":"{part0}","values":{"part0":"K1+900","separator":{"template":", ","values":{}}}}}}');
CREATE TABLE imports (
	id INTEGER NOT NULL, 
	file_name TEXT NOT NULL, 
	original TEXT, 
	fingerprint TEXT NOT NULL, 
	time_s BIGINT NOT NULL, 
	who TEXT NOT NULL, 
	summary TEXT NOT NULL, 
	undone_s BIGINT, saved_s BIGINT, phrases TEXT, choices TEXT, 
	CONSTRAINT pk_imports PRIMARY KEY (id)
);
INSERT INTO "imports" VALUES(1,'readings.csv','f3c083aa76de9d27b958.csv','f3c083aa76de9d27b9589c6359c2e443e79d4ba726d6249967b94a99797f144f 638d310167e3fc2d',1797836973,'surveyor','readings.csv: 5 new readings, 1 held for review.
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
  Read: column E (value_mm): crown (crown), totals in mm; positive is closing (as in the plain file).',NULL,1797836971,'[{"template":"{name}: {counts}.","values":{"name":{"template":"{note}","values":{"note":"readings.csv"}},"counts":{"template":"{part0}{separator}{part1}","values":{"part0":{"template":"{count} new readings","values":{"count":5}},"part1":{"template":"{count} held for review","values":{"count":1}},"separator":{"template":", ","values":{}}}}}},{"template":"  {line}","values":{"line":{"template":"New sections ({count}): {names}","values":{"count":1,"names":{"template":"{part0}","values":{"part0":"K1+000","separator":{"template":", ","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"New points ({count}): {names}","values":{"count":1,"names":{"template":"{part0}","values":{"part0":"K1+000 crown","separator":{"template":", ","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Held: {item}","values":{"item":{"template":"{place}: {cause}","values":{"cause":{"template":"{place}: {cause}","values":{"place":{"template":"column {letter} ({heading})","values":{"letter":"E","heading":"value_mm"}},"cause":{"template":"''{cell}'' is not a number","values":{"cell":"4O"}}}},"place":{"template":"row {row}","values":{"row":7}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"The text is {encoding}.","values":{"encoding":"utf-8"}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"Columns are separated by {separator}.","values":{"separator":{"template":"commas","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"Dates are {order}; a time without a zone is {zone}.","values":{"order":{"template":"year first","values":{}},"zone":"Asia/Tokyo"}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"A (time)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"the time","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"B (section)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"the {role}","values":{"role":{"template":"section","values":{}}}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"C (point)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"the {role}","values":{"role":{"template":"point","values":{}}}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"D (kind)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"the {role}","values":{"role":{"template":"kind","values":{}}}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"E (value_mm)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"{what}, totals in {unit}; {sign} is closing ({how})","values":{"what":{"template":"{points} ({kinds})","values":{"points":"crown","kinds":{"template":"{part0}","values":{"part0":{"template":"crown","values":{}},"separator":{"template":" and ","values":{}}}}}},"unit":{"template":"{note}","values":{"note":"mm"}},"sign":{"template":"positive","values":{}},"how":{"template":"as in the plain file","values":{}}}}}}}}}}]','{"profile": null, "time": null, "start": null, "overrides": {}, "answers": []}');
INSERT INTO "imports" VALUES(2,'messung.csv','8f69824ec275bdaddb87.csv','8f69824ec275bdaddb87727f7edb87678da1c988eaaa4f0931f86ec7a1c917ee ba9a5b0aebc4b4d5',1797836976,'inbox','messung.csv: 3 new readings, 1 held for review.
  New sections (1): K1+020
  New points (1): K1+020 crown
  Held: row 1: column D (Ulme) holds numbers that nothing explains. Answer this on the upload page. Or import the file at a terminal, or use an import profile.
  Check: the layout has changed since the profile ''layout-1'' was confirmed. It has gained Ulme.
  Read: The text is utf-8.
  Read: Columns are separated by commas.
  Read: The profile ''layout-1'' is for this layout.
  Read: Dates are year first; a time without a zone is Etc/GMT-9.
  Read: column A (Datum): the time.
  Read: column B (Section): the section.
  Read: column C (Firste): crown (crown), totals in mm; positive is closing (assumed, as the values are positive).
  Unexplained: column D (Ulme): holds numbers that nothing explains.',NULL,1797833371,'[{"template":"{name}: {counts}.","values":{"name":{"template":"{note}","values":{"note":"messung.csv"}},"counts":{"template":"{part0}{separator}{part1}","values":{"part0":{"template":"{count} new readings","values":{"count":3}},"part1":{"template":"{count} held for review","values":{"count":1}},"separator":{"template":", ","values":{}}}}}},{"template":"  {line}","values":{"line":{"template":"New sections ({count}): {names}","values":{"count":1,"names":{"template":"{part0}","values":{"part0":"K1+020","separator":{"template":", ","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"New points ({count}): {names}","values":{"count":1,"names":{"template":"{part0}","values":{"part0":"K1+020 crown","separator":{"template":", ","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Held: {item}","values":{"item":{"template":"{place}: {cause}","values":{"cause":{"template":"{cause} {told}","values":{"cause":{"template":"{column} {finding}.","values":{"finding":{"template":"holds numbers that nothing explains","values":{}},"column":{"template":"column {letter} ({heading})","values":{"letter":"D","heading":"Ulme"}}}},"told":{"template":"Answer this on the upload page.","values":{}}},"hint":{"template":"Or import the file at a terminal, or use an import profile.","values":{}}},"place":{"template":"row {row}","values":{"row":1}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Check: {item}","values":{"item":{"template":"the layout has changed since the profile ''{name}'' was confirmed. It has {changes}.","values":{"name":"layout-1","changes":{"template":"{part0}","values":{"part0":{"template":"gained {gained}","values":{"gained":"Ulme"}},"separator":{"template":" and ","values":{}}}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"The text is {encoding}.","values":{"encoding":"utf-8"}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"Columns are separated by {separator}.","values":{"separator":{"template":"commas","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"The profile ''{name}'' is for this layout.","values":{"name":"layout-1"}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"Dates are {order}; a time without a zone is {zone}.","values":{"order":{"template":"year first","values":{}},"zone":"Etc/GMT-9"}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"A (Datum)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"the time","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"B (Section)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"the {role}","values":{"role":{"template":"section","values":{}}}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"C (Firste)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"{what}, totals in {unit}; {sign} is closing ({how})","values":{"what":{"template":"{points} ({kinds})","values":{"points":"crown","kinds":{"template":"{part0}","values":{"part0":{"template":"crown","values":{}},"separator":{"template":" and ","values":{}}}}}},"unit":{"template":"{note}","values":{"note":"mm"}},"sign":{"template":"positive","values":{}},"how":{"template":"assumed, as the values are positive","values":{}}}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Unexplained: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"D (Ulme)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"holds numbers that nothing explains","values":{}}}}}}}}]','{"profile": null, "time": null, "start": null, "overrides": {}, "answers": []}');
INSERT INTO "imports" VALUES(3,'typo.csv','b8d652b3ac1afd085fa9.csv','b8d652b3ac1afd085fa943a053a434f1555855783df2c37d4c29cc3518959216 638d310167e3fc2d',1797836978,'surveyor','typo.csv: 1 new readings.
  New sections (1): K1+900
  New points (1): K1+900 crown
  Check: K1+900: the chainage is outside every zone, so the defaults apply. Is it mistyped?
  Read: The text is utf-8.
  Read: Columns are separated by commas.
  Read: Dates are year first; a time without a zone is Asia/Tokyo.
  Read: column A (time): the time.
  Read: column B (section): the section.
  Read: column C (point): the point.
  Read: column D (kind): the kind.
  Read: column E (value_mm): crown (crown), totals in mm; positive is closing (as in the plain file).',NULL,1797836976,'[{"template":"{name}: {counts}.","values":{"name":{"template":"{note}","values":{"note":"typo.csv"}},"counts":{"template":"{part0}","values":{"part0":{"template":"{count} new readings","values":{"count":1}},"separator":{"template":", ","values":{}}}}}},{"template":"  {line}","values":{"line":{"template":"New sections ({count}): {names}","values":{"count":1,"names":{"template":"{part0}","values":{"part0":"K1+900","separator":{"template":", ","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"New points ({count}): {names}","values":{"count":1,"names":{"template":"{part0}","values":{"part0":"K1+900 crown","separator":{"template":", ","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Check: {item}","values":{"item":{"template":"{names}: the chainage is outside every zone, so the defaults apply. Is it mistyped?","values":{"names":{"template":"{part0}","values":{"part0":"K1+900","separator":{"template":", ","values":{}}}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"The text is {encoding}.","values":{"encoding":"utf-8"}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"Columns are separated by {separator}.","values":{"separator":{"template":"commas","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"Dates are {order}; a time without a zone is {zone}.","values":{"order":{"template":"year first","values":{}},"zone":"Asia/Tokyo"}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"A (time)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"the time","values":{}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"B (section)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"the {role}","values":{"role":{"template":"section","values":{}}}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"C (point)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"the {role}","values":{"role":{"template":"point","values":{}}}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"D (kind)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"the {role}","values":{"role":{"template":"kind","values":{}}}}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {what}.","values":{"what":{"template":"{place}: {cause}","values":{"place":{"template":"column {names}","values":{"names":{"template":"{part0}","values":{"part0":"E (value_mm)","separator":{"template":", ","values":{}}}}}},"cause":{"template":"{what}, totals in {unit}; {sign} is closing ({how})","values":{"what":{"template":"{points} ({kinds})","values":{"points":"crown","kinds":{"template":"{part0}","values":{"part0":{"template":"crown","values":{}},"separator":{"template":" and ","values":{}}}}}},"unit":{"template":"{note}","values":{"note":"mm"}},"sign":{"template":"positive","values":{}},"how":{"template":"as in the plain file","values":{}}}}}}}}}}]','{"profile": null, "time": null, "start": null, "overrides": {}, "answers": []}');
INSERT INTO "imports" VALUES(4,'typed event',NULL,'',1797836981,'surveyor','typed event: 0 new readings, 1 events.
  Read: K1+000 crown: target replaced at 2024-03-05 11:00',NULL,NULL,'[{"template":"{name}: {counts}.","values":{"name":{"template":"typed event","values":{}},"counts":{"template":"{part0}{separator}{part1}","values":{"part0":{"template":"{count} new readings","values":{"count":0}},"part1":{"template":"{count} events","values":{"count":1}},"separator":{"template":", ","values":{}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"{place}: {event} at {time}","values":{"place":"K1+000 crown","event":{"template":"target replaced","values":{}},"time":"2024-03-05 11:00"}}}}}}]','{"profile": null, "time": null, "start": null, "overrides": {}, "answers": []}');
INSERT INTO "imports" VALUES(5,'typed reading',NULL,'',1797836982,'surveyor','typed reading: 1 new readings.
  Check: The target was replaced. 30 mm is taken as the total, from the first zero. If it counts from the new target, undo it and give --zero new.
  Read: K1+000 crown = 30 mm at 2024-03-05 11:30',NULL,NULL,'[{"template":"{name}: {counts}.","values":{"name":{"template":"typed reading","values":{}},"counts":{"template":"{part0}","values":{"part0":{"template":"{count} new readings","values":{"count":1}},"separator":{"template":", ","values":{}}}}}},{"template":"  {line}","values":{"line":{"template":"Check: {item}","values":{"item":{"template":"The target was replaced. {value:g} mm is taken as the total, from the first zero.","values":{"value":30.0},"hint":{"template":"If it counts from the new target, undo it and give --zero new.","values":{}}}}}}},{"template":"  {line}","values":{"line":{"template":"Read: {statement}","values":{"statement":{"template":"{point} = {value:g} mm at {time}","values":{"point":"K1+000 crown","value":30.0,"time":"2024-03-05 11:30"}}}}}}]','{"profile": null, "time": null, "start": null, "overrides": {}, "answers": []}');
CREATE TABLE issued_files (
	id INTEGER NOT NULL, 
	report_id INTEGER NOT NULL, 
	format TEXT NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_issued_files PRIMARY KEY (id), 
	CONSTRAINT fk_issued_files_report_id FOREIGN KEY(report_id) REFERENCES issued_reports (id), 
	CONSTRAINT uq_issued_files_report_id UNIQUE (report_id, format)
);
INSERT INTO "issued_files" VALUES(1,1,'pdf',X'41207374616E642D696E20666F7220746865207064662066696C652E');
INSERT INTO "issued_files" VALUES(2,1,'html',X'41207374616E642D696E20666F72207468652068746D6C2066696C652E');
INSERT INTO "issued_files" VALUES(3,1,'docx',X'41207374616E642D696E20666F722074686520646F63782066696C652E');
INSERT INTO "issued_files" VALUES(4,1,'xlsx',X'41207374616E642D696E20666F722074686520786C73782066696C652E');
CREATE TABLE issued_reports (
	id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	serial INTEGER NOT NULL, 
	revision INTEGER NOT NULL, 
	number TEXT NOT NULL, 
	first_day TEXT NOT NULL, 
	last_day TEXT NOT NULL, 
	drive TEXT NOT NULL, 
	language TEXT NOT NULL, 
	time_s BIGINT NOT NULL, 
	who TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	conclusions TEXT NOT NULL, 
	recommendations TEXT NOT NULL, 
	readings_digest TEXT NOT NULL, 
	CONSTRAINT pk_issued_reports PRIMARY KEY (id), 
	CONSTRAINT uq_issued_reports_kind UNIQUE (kind, serial, revision)
);
INSERT INTO "issued_reports" VALUES(1,'weekly',1,0,'W-001','2024-02-28','2024-03-05','','en',1797836992,'engineer','','1. Sections read in the period: 2. Points read: 2.
2. Level alarm (rate, acceleration, displacement, support, plastic zone): K1+000.
3. Level warning (import): messung.csv, no-unit.csv.
4. Level watch (import): typo.csv, readings.csv.
5. Level watch (support, plastic zone): K1+020.
6. Speeding up, so that no final value can be forecast: K1+000.
7. Moved at over 1 mm/d when last read: K1+000.','1. K1+000: Leave the heading.
2. messung.csv, no-unit.csv, typo.csv, readings.csv: Check the file, correct it and import it again. Until then, readings may be missing or wrong.
3. K1+020: Read more often, and have the engineer review the support.
4. Go on reading at the set intervals, and report any sudden change at once.','6fa022b7185e03fb');
CREATE TABLE marks (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	value BIGINT NOT NULL, 
	CONSTRAINT pk_marks PRIMARY KEY (id), 
	CONSTRAINT uq_marks_name UNIQUE (name)
);
INSERT INTO "marks" VALUES(1,'settings that are logged',1);
INSERT INTO "marks" VALUES(2,'last change by hand that a run has seen',4);
CREATE TABLE notices (
	id INTEGER NOT NULL, 
	recipient TEXT NOT NULL, 
	section_id INTEGER NOT NULL, 
	level SMALLINT NOT NULL, 
	time_s BIGINT, 
	CONSTRAINT pk_notices PRIMARY KEY (id), 
	CONSTRAINT fk_notices_section_id FOREIGN KEY(section_id) REFERENCES sections (id)
);
INSERT INTO "notices" VALUES(1,'engineer',1,4,1709611200);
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
INSERT INTO "outbox" VALUES(1,'incident','engineer',1797836976,3,'WARNING: messung.csv (Generated tunnel)','#2 messung.csv, since 2026-12-21 16:09: Part of the file was not stored: row 1: column D (Ulme) holds numbers that nothing explains. Answer this on the upload page. Also: the layout has changed since the profile ''layout-1'' was confirmed. It has gained Ulme.
Check the file, correct it and import it again. Until then, readings may be missing or wrong.',NULL,NULL,NULL,NULL);
INSERT INTO "outbox" VALUES(2,'incident','engineer',1797836976,3,'WARNING: no-unit.csv (Generated tunnel)','#3 no-unit.csv, since 2026-12-21 16:09: The file was refused. no-unit.csv, row 1: column C (Crown) does not say its unit. Choose the unit on the upload page. Nothing was stored.
Check the file, correct it and import it again. Until then, readings may be missing or wrong.',NULL,NULL,NULL,NULL);
INSERT INTO "outbox" VALUES(3,'incident','engineer',1797836976,3,'WARNING: K1+000 (Generated tunnel)','#4 K1+000, since 2024-03-05 08:00: Speeding up, led by crown: 5.0, 8.0, 12.0 mm/d. If this goes on, failure in 0 to 4 days.
K1+000 crown, since 2024-03-05 08:00: Moving at 12.0 mm/d (warning from 4, alarm from 10 mm/d). One step shows this: confirm by re-reading now. Until then, treat it as real.
K1+000 crown, since 2024-03-05 08:00: 28.0 mm is 70% of the allowable 40.0 mm.
K1+000, since 2024-03-05 08:00: The support is estimated at 137% of its capacity, and at least 137%.
... and 1 more.
Tell the engineer now, inspect the section, and strengthen the support.',1,NULL,NULL,1797836988);
INSERT INTO "outbox" VALUES(4,'incident','engineer',1797836988,4,'ALARM: K1+000 (Generated tunnel)','#5 K1+000 crown, since 2024-03-05 10:00: Moving at 12.2 mm/d (warning from 4, alarm from 10 mm/d).
K1+000: Speeding up, led by crown: 5.2, 8.3, 12.1 mm/d. If this goes on, failure in 0 to 4 days.
K1+000 crown: 30.0 mm is 75% of the allowable 40.0 mm.
K1+000: The support is estimated at 147% of its capacity, and at least 147%.
K1+000: Plastic zone estimated 5.2 m deep, and at least 4.3 m. Bolts: 4 m.
Leave the heading.',1,NULL,NULL,NULL);
CREATE TABLE points (
	id INTEGER NOT NULL, 
	section_id INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	name TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	chord_length_m DOUBLE, merged_into INTEGER, 
	CONSTRAINT pk_points PRIMARY KEY (id), 
	CONSTRAINT fk_points_section_id FOREIGN KEY(section_id) REFERENCES sections (id), 
	CONSTRAINT uq_points_section_id UNIQUE (section_id, "key")
);
INSERT INTO "points" VALUES(1,1,'crown','crown','crown',NULL,NULL);
INSERT INTO "points" VALUES(2,2,'crown','crown','crown',NULL,NULL);
INSERT INTO "points" VALUES(3,3,'crown','crown','crown',NULL,NULL);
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
	excluded TEXT, named_point_id INTEGER, 
	CONSTRAINT pk_readings PRIMARY KEY (id), 
	CONSTRAINT fk_readings_import_id FOREIGN KEY(import_id) REFERENCES imports (id), 
	CONSTRAINT fk_readings_point_id FOREIGN KEY(point_id) REFERENCES points (id)
);
INSERT INTO "readings" VALUES(1,1,1709247600,1,'',2,1,0.0,0,0.0,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(2,1,1709334000,1,'',3,1,3.0,0,3.0,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(3,1,1709420400,1,'',4,1,8.0,0,8.0,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(4,1,1709506800,1,'',5,1,16.0,0,16.0,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(5,1,1709593200,1,'',6,1,28.0,0,28.0,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(6,2,1709420400,2,'',2,1,0.0,0,0.0,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(7,2,1709506800,2,'',3,1,1.6,0,1.6,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(8,2,1709593200,2,'',4,1,2.0,0,2.0,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(9,1,1709600400,3,'',2,1,29.0,0,29.0,NULL,NULL,3);
INSERT INTO "readings" VALUES(10,1,1709605800,5,'',0,1,30.0,3,30.0,NULL,NULL,NULL);
CREATE TABLE renamings (
	id INTEGER NOT NULL, 
	time_s BIGINT NOT NULL, 
	who TEXT NOT NULL, 
	why TEXT NOT NULL, 
	section_id INTEGER NOT NULL, 
	point_id INTEGER, 
	old_label TEXT NOT NULL, 
	new_label TEXT NOT NULL, 
	is_merge BOOLEAN NOT NULL, 
	moved_events TEXT NOT NULL, 
	released_s BIGINT, 
	undone_s BIGINT, 
	CONSTRAINT pk_renamings PRIMARY KEY (id), 
	CONSTRAINT fk_renamings_section_id FOREIGN KEY(section_id) REFERENCES sections (id), 
	CONSTRAINT fk_renamings_point_id FOREIGN KEY(point_id) REFERENCES points (id)
);
INSERT INTO "renamings" VALUES(1,1797836979,'surveyor','typo',3,NULL,'K1+900','K1+000',1,'[]',NULL,NULL);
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
INSERT INTO "results" VALUES(1,1,1,0,'68b3ca74f52ff20d33daf5b77878f334',5,'{"last_d":19786.958333333332,"ready_for_lining":false,"points":[{"id":1,"name":"crown","last_d":19786.958333333332,"interval_d":0.5,"value_mm":28.0,"rate_mm_d":12.0,"allowable_mm":40.0,"has_forecast":false,"limit_is_complete":true,"increment_mm":12.0,"final_mm":null}],"closed":false,"written_face":null,"first_d":19782.958333333332}','{"id":1,"last_d":19786.958333333332,"face_distance_m":null,"limits":{"options":[{"method":"stated","crown_mm":40.0,"wall_mm":40.0,"why_not":null},{"method":"reserved","crown_mm":80.0,"wall_mm":80.0,"why_not":null},{"method":"with_plastic","crown_mm":15.91898333841435,"wall_mm":15.91898333841435,"why_not":null},{"method":"no_plastic","crown_mm":5.913978192473995,"wall_mm":5.913978192473995,"why_not":null},{"method":"code","crown_mm":null,"wall_mm":null,"why_not":{"template":"GB 50086 covers a height of 0.8 to 1.2 spans","values":{},"hint":null}},{"method":"empirical","crown_mm":null,"wall_mm":null,"why_not":{"template":"needs {keys}","values":{"keys":{"template":"{part0}","values":{"part0":{"template":"Uniaxial compressive strength (MPa)","values":{},"hint":null},"separator":{"template":", ","values":{},"hint":null}},"hint":null}},"hint":{"template":"(keys: {keys})","values":{"keys":"ucs_mpa"},"hint":null}}}],"governing":"stated","reason":{"template":"Governing limit: {method}.","values":{"method":{"template":"stated by the site","values":{},"hint":null}},"hint":null},"range_mm":null},"points":[{"id":1,"name":"crown","kind":"crown","readings":5,"first_d":19782.958333333332,"last_d":19786.958333333332,"value_mm":28.0,"increment_mm":12.0,"rate_mm_d":12.0,"allowable_mm":40.0,"settled":false,"interval_d":0.5,"blunder_ids":[],"forecast":null,"back_analysis":{"profile":"hoek","parameters":{"elastic_mm":{"value":63.87,"low":23.16,"high":176.1,"determined":false},"creep_mm":{"value":37.42,"low":12.54,"high":111.7,"determined":false},"retardation_d":{"value":4.467,"low":1.015,"high":19.66,"determined":false},"viscoplastic_mm":{"value":14.58,"low":4.459,"high":47.66,"determined":false},"b_d":{"value":22.9,"low":0.4974,"high":1054.0,"determined":false},"length_m":{"value":5.878,"low":1.265,"high":27.31,"determined":false},"e1_mpa":{"value":281.8,"low":102.2,"high":777.1,"determined":false},"e2_mpa":{"value":481.1,"low":161.2,"high":1436.0,"determined":false},"eta1_mpa_d":{"value":2149.0,"low":420.5,"high":10980.0,"determined":false},"a_per_mpa":{"value":0.0008099,"low":0.0002477,"high":0.002648,"determined":false}},"unmeasured_mm":31.16,"rms_mm":0.07,"r_squared":1.0,"failed_checks":{"not_determined":{"template":"Not determined by the data: {names}.","values":{"names":"elastic_mm, creep_mm, retardation_d, viscoplastic_mm, b_d, length_m, e1_mpa, e2_mpa, eta1_mpa_d, a_per_mpa"},"hint":null}},"fit":{"day":[0.0,1.0,2.0,3.0,4.0],"value_mm":[-0.07,3.03,8.05,16.08,27.9]},"unmeasured":{"value":31.16,"low":2.21,"high":60.12},"drift_mm":6.09},"notes":[],"neighbours_mm":[],"analytical_mm":null,"limit_is_complete":true}],"lined":false,"lining_ready_d":null,"notes":[{"template":"No face positions: a steady advance of {rate:.1f} m/d is assumed.","values":{"rate":1.5},"hint":null},{"template":"The first reading is assumed {at:g} m behind the face.","values":{"at":1.5},"hint":null}],"inference":{"radial_now_mm":59.16,"radial_ahead_mm":null,"off":{"stiffness":{"template":"there is no final value yet","values":{},"hint":null},"lining":{"template":"needs {keys}","values":{"keys":{"template":"{part0}{separator}{part1}","values":{"part0":{"template":"Lateral pressure ratio","values":{},"hint":null},"part1":{"template":"Lining thickness (m)","values":{},"hint":null},"separator":{"template":", ","values":{},"hint":null}},"hint":null}},"hint":{"template":"(keys: {keys})","values":{"keys":"lateral_ratio, lining_thickness_m"},"hint":null}}},"strain_percent":0.947,"squeezing":"no squeezing","designed_wall_mm":10.599,"designed_support_mpa":0.195,"plastic_radius_now_m":11.309,"plastic_radius_ahead_m":null,"support_now_mpa":0.98,"support_ahead_mpa":null,"support_used_now":1.374,"support_used_ahead":null,"stiffness_ratio":null,"modulus_mpa":null,"release":null,"lining_axial_kn":null,"lining_moment_knm":null,"lining_safety_factor":null,"lining_handed_on_mpa":null,"measured_mm":28.0,"unmeasured_mm":31.16,"has_final":false,"squeezing_range":["no squeezing","minor squeezing"],"contradicts_design":null,"ranges":{"unmeasured_mm":[2.21,60.12],"radial_now_mm":[30.21,88.12],"strain_percent":[0.483,1.41],"plastic_radius_now_m":[10.305,11.905],"support_now_mpa":[0.98,0.98],"support_used_now":[1.374,1.374]}},"speeding_up":true,"closed":false,"written_face":null}');
INSERT INTO "results" VALUES(2,2,1,1,'47b6fe7f5eee7a8f160c3c835ec37f70',8,'{"last_d":19786.958333333332,"ready_for_lining":false,"points":[{"id":2,"name":"crown","last_d":19786.958333333332,"interval_d":3.0,"value_mm":2.0,"rate_mm_d":0.4,"allowable_mm":80.0,"has_forecast":true,"limit_is_complete":true,"increment_mm":0.4,"final_mm":{"value":23.59,"low":1.7,"high":86.5}}],"closed":false,"written_face":null,"first_d":19784.958333333332}','{"id":2,"last_d":19786.958333333332,"face_distance_m":null,"limits":{"options":[{"method":"reserved","crown_mm":80.0,"wall_mm":80.0,"why_not":null},{"method":"with_plastic","crown_mm":15.91898333841435,"wall_mm":15.91898333841435,"why_not":null},{"method":"no_plastic","crown_mm":5.913978192473995,"wall_mm":5.913978192473995,"why_not":null},{"method":"code","crown_mm":null,"wall_mm":null,"why_not":{"template":"GB 50086 covers a height of 0.8 to 1.2 spans","values":{},"hint":null}},{"method":"empirical","crown_mm":null,"wall_mm":null,"why_not":{"template":"needs {keys}","values":{"keys":{"template":"{part0}","values":{"part0":{"template":"Uniaxial compressive strength (MPa)","values":{},"hint":null},"separator":{"template":", ","values":{},"hint":null}},"hint":null}},"hint":{"template":"(keys: {keys})","values":{"keys":"ucs_mpa"},"hint":null}}}],"governing":"reserved","reason":{"template":"Governing limit: {method}.","values":{"method":{"template":"the design''s reserved deformation","values":{},"hint":null}},"hint":null},"range_mm":null},"points":[{"id":2,"name":"crown","kind":"crown","readings":3,"first_d":19784.958333333332,"last_d":19786.958333333332,"value_mm":2.0,"increment_mm":0.4,"rate_mm_d":0.4,"allowable_mm":80.0,"settled":false,"interval_d":3.0,"blunder_ids":[],"forecast":{"final_mm":{"value":23.59,"low":1.7,"high":86.5},"start_d":19786.958333333332,"ahead_d":[0.0,1.0,2.0,4.0,7.0,10.0,14.0,21.0,30.0,45.0,60.0,90.0,130.0,180.0,365.0],"middle_mm":[2.28,3.63,5.0,7.68,11.27,14.14,16.83,19.33,20.6,21.34,21.7,22.14,22.49,22.74,23.13],"low_mm":[1.67,1.91,2.5,3.95,6.1,7.68,8.61,8.53,7.94,5.38,1.72,0.67,0.94,1.15,1.45],"high_mm":[2.88,7.6,12.6,22.39,35.52,46.08,56.14,65.79,70.99,74.81,77.64,80.04,81.54,82.64,84.38],"scatter_mm":0.4,"curve_weights":{"nishihara_hoek":1.0},"advance_m_d":1.5,"chance_of_passing":0.07,"passes_d":null,"settles_d":19807.958333333332,"lining_ready_d":19811.458333333332},"back_analysis":{"profile":"hoek","parameters":{"elastic_mm":{"value":14.19,"low":4.405,"high":45.7,"determined":false},"creep_mm":{"value":11.83,"low":3.461,"high":40.4,"determined":false},"retardation_d":{"value":5.089,"low":1.159,"high":22.34,"determined":false},"viscoplastic_mm":{"value":5.233,"low":1.438,"high":19.05,"determined":false},"b_d":{"value":35.37,"low":0.7609,"high":1644.0,"determined":false},"length_m":{"value":7.815,"low":1.677,"high":36.42,"determined":false},"e1_mpa":{"value":1269.0,"low":393.8,"high":4086.0,"determined":false},"e2_mpa":{"value":1522.0,"low":445.5,"high":5200.0,"determined":false},"eta1_mpa_d":{"value":7745.0,"low":1367.0,"high":43870.0,"determined":false},"a_per_mpa":{"value":0.0002907,"low":0.00007989,"high":0.001058,"determined":false}},"unmeasured_mm":7.37,"rms_mm":0.235,"r_squared":0.9262,"failed_checks":{"not_determined":{"template":"Not determined by the data: {names}.","values":{"names":"elastic_mm, creep_mm, retardation_d, viscoplastic_mm, b_d, length_m, e1_mpa, e2_mpa, eta1_mpa_d, a_per_mpa"},"hint":null}},"fit":{"day":[0.0,1.0,2.0],"value_mm":[0.02,1.3,2.28]},"unmeasured":{"value":7.37,"low":0.31,"high":14.42},"drift_mm":0.34},"notes":[],"neighbours_mm":[8.0],"analytical_mm":null,"limit_is_complete":true}],"lined":false,"lining_ready_d":19811.458333333332,"notes":[{"template":"No face positions: a steady advance of {rate:.1f} m/d is assumed.","values":{"rate":1.5},"hint":null},{"template":"The first reading is assumed {at:g} m behind the face.","values":{"at":1.5},"hint":null}],"inference":{"radial_now_mm":9.37,"radial_ahead_mm":30.96,"off":{"lining":{"template":"needs {keys}","values":{"keys":{"template":"{part0}{separator}{part1}","values":{"part0":{"template":"Lateral pressure ratio","values":{},"hint":null},"part1":{"template":"Lining thickness (m)","values":{},"hint":null},"separator":{"template":", ","values":{},"hint":null}},"hint":null}},"hint":{"template":"(keys: {keys})","values":{"keys":"lateral_ratio, lining_thickness_m"},"hint":null}}},"strain_percent":0.495,"squeezing":"no squeezing","designed_wall_mm":10.599,"designed_support_mpa":0.195,"plastic_radius_now_m":6.25,"plastic_radius_ahead_m":10.334,"support_now_mpa":0.096,"support_ahead_mpa":0.98,"support_used_now":0.098,"support_used_ahead":1.158,"stiffness_ratio":0.471,"modulus_mpa":1413.562,"release":null,"lining_axial_kn":null,"lining_moment_knm":null,"lining_safety_factor":null,"lining_handed_on_mpa":null,"measured_mm":2.0,"unmeasured_mm":7.37,"has_final":true,"squeezing_range":["no squeezing","minor squeezing"],"contradicts_design":false,"ranges":{"unmeasured_mm":[0.31,14.42],"radial_now_mm":[2.31,16.42],"radial_ahead_mm":[8.245,94.264],"strain_percent":[0.132,1.508],"stiffness_ratio":[0.205,1.195],"modulus_mpa":[615.329,3585.278],"plastic_radius_now_m":[6.25,6.25],"plastic_radius_ahead_m":[8.28,11.961],"support_now_mpa":[0.096,0.096],"support_used_now":[0.098,0.098],"support_ahead_mpa":[0.096,0.98],"support_used_ahead":[0.098,4.245]}},"speeding_up":false,"closed":false,"written_face":null}');
INSERT INTO "results" VALUES(3,1,2,1,'0242996cba5f42c8aa69b68a38b471de',10,'{"last_d":19787.104166666668,"ready_for_lining":false,"points":[{"id":1,"name":"crown","last_d":19787.104166666668,"interval_d":0.5,"value_mm":30.0,"rate_mm_d":12.096,"allowable_mm":40.0,"has_forecast":false,"limit_is_complete":true,"increment_mm":1.0,"final_mm":null}],"closed":false,"written_face":null,"first_d":19782.958333333332}','{"id":1,"last_d":19787.104166666668,"face_distance_m":null,"limits":{"options":[{"method":"stated","crown_mm":40.0,"wall_mm":40.0,"why_not":null},{"method":"reserved","crown_mm":80.0,"wall_mm":80.0,"why_not":null},{"method":"with_plastic","crown_mm":15.91898333841435,"wall_mm":15.91898333841435,"why_not":null},{"method":"no_plastic","crown_mm":5.913978192473995,"wall_mm":5.913978192473995,"why_not":null},{"method":"code","crown_mm":null,"wall_mm":null,"why_not":{"template":"GB 50086 covers a height of 0.8 to 1.2 spans","values":{},"hint":null}},{"method":"empirical","crown_mm":null,"wall_mm":null,"why_not":{"template":"needs {keys}","values":{"keys":{"template":"{part0}","values":{"part0":{"template":"Uniaxial compressive strength (MPa)","values":{},"hint":null},"separator":{"template":", ","values":{},"hint":null}},"hint":null}},"hint":{"template":"(keys: {keys})","values":{"keys":"ucs_mpa"},"hint":null}}}],"governing":"stated","reason":{"template":"Governing limit: {method}.","values":{"method":{"template":"stated by the site","values":{},"hint":null}},"hint":null},"range_mm":null},"points":[{"id":1,"name":"crown","kind":"crown","readings":7,"first_d":19782.958333333332,"last_d":19787.104166666668,"value_mm":30.0,"increment_mm":1.0,"rate_mm_d":12.096,"allowable_mm":40.0,"settled":false,"interval_d":0.5,"blunder_ids":[],"forecast":null,"back_analysis":{"profile":"hoek","parameters":{"elastic_mm":{"value":74.4,"low":27.58,"high":200.7,"determined":false},"creep_mm":{"value":45.38,"low":16.05,"high":128.3,"determined":false},"retardation_d":{"value":4.576,"low":1.04,"high":20.14,"determined":false},"viscoplastic_mm":{"value":16.99,"low":5.424,"high":53.23,"determined":false},"b_d":{"value":21.02,"low":0.4612,"high":957.9,"determined":false},"length_m":{"value":6.781,"low":1.473,"high":31.21,"determined":false},"e1_mpa":{"value":241.9,"low":89.7,"high":652.5,"determined":false},"e2_mpa":{"value":396.7,"low":140.3,"high":1122.0,"determined":false},"eta1_mpa_d":{"value":1815.0,"low":367.8,"high":8960.0,"determined":false},"a_per_mpa":{"value":0.000944,"low":0.0003013,"high":0.002957,"determined":false}},"unmeasured_mm":36.2,"rms_mm":0.126,"r_squared":0.9999,"failed_checks":{"not_determined":{"template":"Not determined by the data: {names}.","values":{"names":"elastic_mm, creep_mm, retardation_d, viscoplastic_mm, b_d, length_m, e1_mpa, e2_mpa, eta1_mpa_d, a_per_mpa"},"hint":null}},"fit":{"day":[0.0,1.0,2.0,3.0,4.0,4.08,4.15],"value_mm":[-0.14,3.06,8.11,16.16,28.02,29.01,29.78]},"unmeasured":{"value":36.2,"low":4.19,"high":68.21},"drift_mm":6.06},"notes":[],"neighbours_mm":[],"analytical_mm":null,"limit_is_complete":true}],"lined":false,"lining_ready_d":null,"notes":[{"template":"No face positions: a steady advance of {rate:.1f} m/d is assumed.","values":{"rate":1.5},"hint":null},{"template":"The first reading is assumed {at:g} m behind the face.","values":{"at":1.5},"hint":null}],"inference":{"radial_now_mm":66.2,"radial_ahead_mm":null,"off":{"stiffness":{"template":"there is no final value yet","values":{},"hint":null},"lining":{"template":"needs {keys}","values":{"keys":{"template":"{part0}{separator}{part1}","values":{"part0":{"template":"Lateral pressure ratio","values":{},"hint":null},"part1":{"template":"Lining thickness (m)","values":{},"hint":null},"separator":{"template":", ","values":{},"hint":null}},"hint":null}},"hint":{"template":"(keys: {keys})","values":{"keys":"lateral_ratio, lining_thickness_m"},"hint":null}}},"strain_percent":1.059,"squeezing":"minor squeezing","designed_wall_mm":10.599,"designed_support_mpa":0.195,"plastic_radius_now_m":11.498,"plastic_radius_ahead_m":null,"support_now_mpa":0.98,"support_ahead_mpa":null,"support_used_now":1.472,"support_used_ahead":null,"stiffness_ratio":null,"modulus_mpa":null,"release":null,"lining_axial_kn":null,"lining_moment_knm":null,"lining_safety_factor":null,"lining_handed_on_mpa":null,"measured_mm":30.0,"unmeasured_mm":36.2,"has_final":false,"squeezing_range":["no squeezing","minor squeezing"],"contradicts_design":null,"ranges":{"unmeasured_mm":[4.19,68.21],"radial_now_mm":[34.19,98.21],"strain_percent":[0.547,1.571],"plastic_radius_now_m":[10.539,12.079],"support_now_mpa":[0.98,0.98],"support_used_now":[1.472,1.472]}},"speeding_up":true,"closed":false,"written_face":null}');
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
INSERT INTO "runs" VALUES(1,1797836976,1709607600,'0.3.0',1,2);
INSERT INTO "runs" VALUES(2,1797836988,1709611200,'0.3.0',1,5);
CREATE TABLE sections (
	id INTEGER NOT NULL, 
	drive_id INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	name TEXT NOT NULL, 
	chainage_m DOUBLE, merged_into INTEGER, 
	CONSTRAINT pk_sections PRIMARY KEY (id), 
	CONSTRAINT fk_sections_drive_id FOREIGN KEY(drive_id) REFERENCES drives (id), 
	CONSTRAINT uq_sections_drive_id UNIQUE (drive_id, "key")
);
INSERT INTO "sections" VALUES(1,1,'K1+000','K1+000',1000.0,NULL);
INSERT INTO "sections" VALUES(2,1,'K1+020','K1+020',1020.0,NULL);
INSERT INTO "sections" VALUES(3,1,'K1+900','K1+900',1900.0,1);
CREATE TABLE settings (
	id INTEGER NOT NULL, 
	digest TEXT NOT NULL, 
	content TEXT NOT NULL, 
	CONSTRAINT pk_settings PRIMARY KEY (id), 
	CONSTRAINT uq_settings_digest UNIQUE (digest)
);
INSERT INTO "settings" VALUES(1,'7efc2c3250635ac9d34026c95f1cac5f0da4438b2e2cf30620b957e58b6757ed','{"name": "Generated tunnel", "timezone": "Asia/Tokyo", "language": "en", "defaults": {"span_m": 12.0, "height_m": 8.0}, "support_classes": {"IVb": {"reserved_deformation_mm": 80.0}}, "drives": [{"name": "main", "direction": "rising"}], "zones": [{"overburden_m": 120.0, "grade": "IV", "ring_thickness_m": 0.25, "bolt_length_m": 4.0, "support_class": "IVb", "name": "Slate", "from": 1000.0, "to": 1100.0}], "sections": [{"allowable_mm": 40.0, "name": "K1+000"}], "thresholds": {"rate_warning_mm_d": 4.0}, "actions": {"alarm": "Leave the heading."}, "schedule": {"report_at": "06:30:00"}, "web": {"port": 8800}, "profiles": {"daily": {"files": "daily-*.csv", "unit": "mm"}, "layout-1": {"headings": ["Datum", "Section", "Firste"], "timezone": "Etc/GMT-9", "unit": "mm", "columns": {"C": {"role": "total", "point": "crown", "kind": "crown"}}}}, "recipients": [{"url_env": "GENERATED_ENGINEER_URL", "name": "engineer"}]}');
CREATE TABLE stationery (
	id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	file_name TEXT NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_stationery PRIMARY KEY (id), 
	CONSTRAINT uq_stationery_kind UNIQUE (kind)
);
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
