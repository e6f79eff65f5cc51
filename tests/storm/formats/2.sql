PRAGMA application_id = 1129465175;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE entries (
            storm TEXT NOT NULL, number INTEGER NOT NULL, entry TEXT NOT NULL,
            PRIMARY KEY (storm, number));
INSERT INTO "entries" VALUES('storm',1,'{"number":1,"minute":0,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"storm_started","scenario":{"faults":[{"fault_id":"a","lat":35.0,"lon":-80.0,"repair_minutes":100,"customers":1,"priority":3,"needs":null,"upstream":null,"reported_minute":0,"notes":"","assumed":true},{"fault_id":"b","lat":35.0,"lon":-80.0,"repair_minutes":50,"customers":1,"priority":3,"needs":null,"upstream":null,"reported_minute":0,"notes":"","assumed":true}],"centers":[{"center_id":"C","lat":35.0,"lon":-80.0,"name":""}],"crews":[{"crew_id":"K1","center_id":"C","skills":[],"available_minute":0,"work_minutes":null,"rest_minutes":0},{"crew_id":"K2","center_id":"C","skills":[],"available_minute":0,"work_minutes":null,"rest_minutes":0}],"travel":{"tables":[{"origins":["center:C","fault:a","fault:b"],"destinations":["center:C","fault:a","fault:b"],"minutes":{"shape":[3,3],"int32_zlib":"eAHjYmBg4CKAAQcsAFs="},"from_roads":false}],"speed_mph":31.9},"actuals":{},"name":"storm","provenance":"","clock":{"start":"2026-12-20T08:00:00Z","zone":"UTC"}},"settings":{"interval":120,"objective":"customers","sigma":0.3,"hedge":true,"roads":false,"automatic":false},"live":true}}');
INSERT INTO "entries" VALUES('storm',2,'{"number":2,"minute":0,"author":"dispatcher","recorded":"2026-12-20T08:00:00Z","event":{"kind":"plan_accepted","routes":{"K1":["a","b"]},"method":"search","lower_bound":0},"then":[{"kind":"etrs_given","ranges":{"a":[40,90,250]}}]}');
INSERT INTO "entries" VALUES('storm',3,'{"number":3,"minute":40,"author":"dispatcher","recorded":"2026-12-20T08:40:00Z","event":{"kind":"fault_added","fault":{"fault_id":"c","lat":35.0,"lon":-80.0,"repair_minutes":30,"customers":900,"priority":3,"needs":null,"upstream":null,"reported_minute":40,"notes":"","assumed":false}},"then":[{"kind":"plan_adjusted","routes":{"K1":["c","b"]},"placed":{"c":"K1"},"sent":{},"moved":0}]}');
INSERT INTO "entries" VALUES('storm',4,'{"number":4,"minute":40,"author":"dispatcher","recorded":"2026-12-20T08:40:00Z","event":{"kind":"crew_pulled","crew_id":"K1","from_fault":"a","fault_id":"c"}}');
INSERT INTO "entries" VALUES('storm',5,'{"number":5,"minute":40,"author":"dispatcher","recorded":"2026-12-20T08:40:00Z","event":{"kind":"guesses_rescaled","pace":1.5,"fault_ids":["a","b"]}}');
INSERT INTO "entries" VALUES('storm',6,'{"number":6,"minute":40,"author":"crewsched","recorded":"2026-12-20T08:40:00Z","event":{"kind":"plan_adjusted","routes":{"K2":["b"]},"placed":{},"sent":{"K2":"b"},"moved":1},"then":[{"kind":"etrs_given","ranges":{"b":[80,120,300]}}]}');
CREATE TABLE memos (
            topic TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL,
            PRIMARY KEY (topic, key));
CREATE TRIGGER entries_never_change BEFORE UPDATE ON entries
            BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER entries_never_go BEFORE DELETE ON entries
            BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
COMMIT;
