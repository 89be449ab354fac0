CREATE TABLE batches (
  id TEXT PRIMARY KEY,
  number SERIAL NOT NULL UNIQUE,
  title TEXT NOT NULL,
  state TEXT NOT NULL,
  priority INTEGER NOT NULL,
  tags TEXT[],
  owner TEXT NOT NULL,
  idempotency_key TEXT,
  input_hash TEXT NOT NULL,
  description TEXT NOT NULL,
  progress TEXT NOT NULL,
  retries TEXT NOT NULL,
  error TEXT,
  created_at TIMESTAMP(3) NOT NULL,
  started_at TIMESTAMP(3),
  finished_at TIMESTAMP(3),
  UNIQUE (owner, idempotency_key)
);
CREATE INDEX batches_state_idx ON batches (state);

CREATE TABLE input_parts (
  batch_id TEXT NOT NULL,
  part INTEGER NOT NULL,
  bytes BYTEA NOT NULL,
  PRIMARY KEY (batch_id, part)
);
-- The parts are already compressed.
ALTER TABLE input_parts ALTER COLUMN bytes SET STORAGE EXTERNAL;

CREATE TABLE reports (
  batch_id TEXT NOT NULL REFERENCES batches (id) ON DELETE CASCADE ON UPDATE CASCADE,
  topology INTEGER NOT NULL,
  document TEXT NOT NULL,
  PRIMARY KEY (batch_id, topology)
);

CREATE TABLE results (
  key UUID PRIMARY KEY,
  outcome BYTEA NOT NULL,
  used_at TIMESTAMP(3) NOT NULL
);

CREATE TABLE tokens (
  name TEXT PRIMARY KEY,
  role TEXT NOT NULL,
  hash TEXT NOT NULL UNIQUE,
  created_at TIMESTAMP(3) NOT NULL
);
