create table spelling_words (
  user_id integer not null references users on delete cascade,
  word text not null check (word <> ''),
  primary key (user_id, word)
);
