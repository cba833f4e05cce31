-- What pages tell of an entry without showing its text. Null until it is derived.
alter table entries add column digest jsonb;

insert into jobs (queue, key, payload, run_at)
select 'digest-entries', 'all', '{"after": 0}', 'epoch' where exists (select from entries);
