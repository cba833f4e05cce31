-- Where one weblog has most of the entries, Postgres would take these indexes for any weblog's lists, and read
-- through all of the large one for each page of a small one. The condition on the id is always true: only the
-- queries that span the site state it, so only they can use them.
drop index entries_published_on_site;
create index entries_published_on_site on entries (published_at, id) where status = 'published' and id > 0;

drop index search_whole_by_time;
create index search_whole_by_time on search_passages (published_at, entry_id) where whole and entry_id > 0;
