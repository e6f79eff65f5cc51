PRAGMA application_id = 1129465175;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE entries (
            storm TEXT NOT NULL, number INTEGER NOT NULL, entry TEXT NOT NULL,
            PRIMARY KEY (storm, number));
INSERT INTO "entries" VALUES('storm',1,'{"number":1,"minute":0,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"storm_started","scenario":{"faults":[{"fault_id":"a","lat":35.0,"lon":-80.0,"repair_minutes":100,"customers":1,"priority":3,"needs":null,"upstream":null,"reported_minute":0,"notes":"","assumed":false},{"fault_id":"b","lat":35.0,"lon":-80.0,"repair_minutes":50,"customers":1,"priority":3,"needs":null,"upstream":null,"reported_minute":0,"notes":"","assumed":false},{"fault_id":"c","lat":35.0,"lon":-80.0,"repair_minutes":30,"customers":1,"priority":3,"needs":null,"upstream":null,"reported_minute":0,"notes":"","assumed":false},{"fault_id":"d","lat":35.0,"lon":-80.0,"repair_minutes":20,"customers":1,"priority":3,"needs":null,"upstream":null,"reported_minute":0,"notes":"Café","assumed":false}],"centers":[{"center_id":"C","lat":35.0,"lon":-80.0,"name":""}],"crews":[{"crew_id":"K1","center_id":"C","skills":[],"available_minute":0,"work_minutes":null,"rest_minutes":0},{"crew_id":"K2","center_id":"C","skills":[],"available_minute":0,"work_minutes":null,"rest_minutes":0}],"travel":{"tables":[{"origins":["center:C","fault:a","fault:b","fault:c","fault:d"],"destinations":["center:C","fault:a","fault:b","fault:c","fault:d"],"minutes":{"shape":[5,5],"int32_zlib":"eAHjYmBg4KIxBgAzLAD7"},"from_roads":false}],"speed_mph":31.9},"actuals":{"a":90},"name":"storm","provenance":"","clock":{"start":"2026-12-20T08:00:00Z","zone":"America/New_York"}},"settings":{"interval":120,"objective":"makespan","sigma":0.3,"hedge":true,"roads":false},"live":false}}');
INSERT INTO "entries" VALUES('storm',2,'{"number":2,"minute":0,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"plan_accepted","routes":{"K1":["a","b"],"K2":["c","d"]},"method":"heuristic","lower_bound":0}}');
INSERT INTO "entries" VALUES('storm',3,'{"number":3,"minute":0,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"clock_advanced","minutes":20}}');
INSERT INTO "entries" VALUES('storm',4,'{"number":4,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"estimate_revised","fault_id":"a","minutes":120}}');
INSERT INTO "entries" VALUES('storm',5,'{"number":5,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"arrived","fault_id":"a","minutes_ago":5}}');
INSERT INTO "entries" VALUES('storm',6,'{"number":6,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"finished","fault_id":"c","minutes_ago":0}}');
INSERT INTO "entries" VALUES('storm',7,'{"number":7,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"fault_cancelled","fault_id":"d"}}');
INSERT INTO "entries" VALUES('storm',8,'{"number":8,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"fault_edited","fault_id":"b","changes":{"priority":1}}}');
INSERT INTO "entries" VALUES('storm',9,'{"number":9,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"fault_added","fault":{"fault_id":"e","lat":35.0,"lon":-80.0,"repair_minutes":40,"customers":1,"priority":3,"needs":null,"upstream":null,"reported_minute":0,"notes":"","assumed":false}}}');
INSERT INTO "entries" VALUES('storm',10,'{"number":10,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"road_times_fetched","tables":[{"origins":["fault:a"],"destinations":["fault:e"],"minutes":{"shape":[1,1],"int32_zlib":"eAFjZ2BgAAAAIAAI"},"from_roads":true}]}}');
INSERT INTO "entries" VALUES('storm',11,'{"number":11,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"crew_added","crew":{"crew_id":"K3","center_id":"C","skills":[],"available_minute":0,"work_minutes":null,"rest_minutes":0}}}');
INSERT INTO "entries" VALUES('storm',12,'{"number":12,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"crews_edited","crews":[{"crew_id":"K3","center_id":"C","skills":["bucket"],"available_minute":0,"work_minutes":960,"rest_minutes":480}]}}');
INSERT INTO "entries" VALUES('storm',13,'{"number":13,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"service_changed","crew_id":"K2","in_service":false}}');
INSERT INTO "entries" VALUES('storm',14,'{"number":14,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"fault_moved","fault_id":"b","crew_id":"K3","position":0,"pin":"position"}}');
INSERT INTO "entries" VALUES('storm',15,'{"number":15,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"fault_moved","fault_id":"e","crew_id":"K1","position":0,"pin":"crew"}}');
INSERT INTO "entries" VALUES('storm',16,'{"number":16,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"export_merged","added":[{"fault_id":"f","lat":35.0,"lon":-80.0,"repair_minutes":45,"customers":1,"priority":3,"needs":null,"upstream":null,"reported_minute":0,"notes":"","assumed":true}],"changed":[],"vanished":[],"listed":[{"fault_id":"f","lat":35.0,"lon":-80.0,"repair_minutes":45,"customers":1,"priority":3,"needs":null,"upstream":null,"reported_minute":0,"notes":"","assumed":true}]}}');
INSERT INTO "entries" VALUES('storm',17,'{"number":17,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"settings_changed","settings":{"interval":60,"objective":"makespan","sigma":0.3,"hedge":true,"roads":false}}}');
INSERT INTO "entries" VALUES('storm',18,'{"number":18,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"plan_kept","lower_bound":0}}');
INSERT INTO "entries" VALUES('storm',19,'{"number":19,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"estimate_revised","fault_id":"e","minutes":999}}');
INSERT INTO "entries" VALUES('storm',20,'{"number":20,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"undone","number":19}}');
INSERT INTO "entries" VALUES('storm',21,'{"number":21,"minute":20,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"arrived_instead","fault_id":"e","minutes_ago":0,"crew_id":"K3"}}');
CREATE TABLE memos (
            topic TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL,
            PRIMARY KEY (topic, key));
CREATE TRIGGER entries_never_change BEFORE UPDATE ON entries
            BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER entries_never_go BEFORE DELETE ON entries
            BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
COMMIT;
