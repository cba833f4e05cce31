-- Where a desktop client's entry goes when it names no category.
alter table categories add column takes_client_posts boolean not null default false;
create unique index categories_one_for_clients on categories (weblog_id) where takes_client_posts;
