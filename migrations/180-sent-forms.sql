-- What became of each form that was sent, so that sending it again repeats nothing.
create table sent_forms (
  key text primary key,
  attempt uuid not null,
  -- Of all that was sent.
  digest text not null,
  -- Set while the form is worked on, and renewed every few seconds.
  working_at timestamptz,
  -- Forms that change the same thing take turns by it.
  turn text unique,
  -- Encrypted with a key that only the form holds, since it may show recovery codes.
  answer text,
  sent_at timestamptz not null,
  forget_at timestamptz not null
);
