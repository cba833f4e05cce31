-- The sanitiser keeps more than it did, so what it took out of stored texts is derived again.
insert into jobs (queue, key, payload, run_at)
select 'reformat-all-entries', 'all', '{}', 'epoch'
where exists (select from entries) or exists (select from weblogs where title || description like '%<%');

insert into jobs (queue, key, payload, run_at)
select 'reformat-all-comments', 'all', '{}', 'epoch' where exists (select from comments);

insert into jobs (queue, key, payload, run_at)
select 'planet-read-again', 'all', '{}', 'epoch' where exists (select from planet_items);
