-- A mention from an entry of this site has the key 'from:' and that entry's uuid.
create index comments_from_entries on comments (key) where key like 'from:%';

-- A trigger, so that a save pays no round trip for this, and a weblog that is deleted whole is covered too.
create or replace function queue_withdrawal() returns trigger language plpgsql as $$
begin
  if exists (select from comments where key like 'from:%' and key = 'from:' || old.uuid) then
    insert into jobs (queue, payload, run_at)
    values ('mentions-out', jsonb_build_object('withdrawn', old.uuid), 'epoch');
    perform pg_notify('platen_work', '');
  end if;
  return null;
end $$;

create trigger entry_withdrawn after update of status, published_at on entries for each row
  when (old.status = 'published' and (new.status <> 'published' or new.published_at > old.published_at))
  execute function queue_withdrawal();

create trigger entry_deleted after delete on entries for each row
  when (old.status = 'published') execute function queue_withdrawal();
