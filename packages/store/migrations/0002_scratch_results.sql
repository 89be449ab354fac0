CREATE TABLE scratch_results (
  log TEXT NOT NULL,
  key UUID NOT NULL,
  outcome BYTEA NOT NULL,
  written_at TIMESTAMP(3) NOT NULL,
  PRIMARY KEY (log, key)
);
