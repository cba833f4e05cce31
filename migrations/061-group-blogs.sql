create table invitations (
  weblog_id integer not null references weblogs on delete cascade,
  user_id integer not null references users on delete cascade,
  role text not null check (role in ('limited', 'author', 'admin')),
  inviter_name text not null,
  created_at timestamptz not null,
  primary key (weblog_id, user_id)
);
create index invitations_by_user on invitations (user_id);

-- Why an entry was sent back. It goes when the entry is submitted again or published.
create table review_notes (
  entry_id integer primary key references entries on delete cascade,
  reviewer_name text not null,
  note text not null,
  created_at timestamptz not null
);
