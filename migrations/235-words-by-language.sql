-- İ used to become an i with a second dot above it. The address of such a tag leads to the tag without that dot.
update entries set tags = array(
  select replace(tag, U&'i\0307', 'i') from unnest(tags) with ordinality as each (tag, place) group by 1 order by min(place))
where tags <> '{}' and strpos(tags::text, U&'i\0307') > 0;

-- Letters, digits and signs are indexed in another way now.
insert into jobs (queue, key, payload, run_at)
select 'search-reindex', id::text, jsonb_build_object('weblogId', id), 'epoch' from weblogs w
where exists (select from entries where weblog_id = w.id)
on conflict do nothing;
