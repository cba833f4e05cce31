-- When a provider last stood up for the user. Null for an account that is linked to none.
alter table users add column vouched_at timestamptz(3);

create table sign_ons (
  user_id integer not null references users on delete cascade,
  provider text not null check (provider in ('oidc', 'ldap')),
  -- Empty for a directory, whose ids are unique in the world and outlast a change of its address.
  issuer text not null,
  subject text not null,
  -- What the provider last said: the name, domain, tenant and groups.
  seen jsonb not null,
  refresh_token text,
  -- Null once there is no point in asking again before the next login.
  checked_at timestamptz(3),
  primary key (user_id, provider),
  unique (provider, issuer, subject)
);

-- What a provider's group gave is taken away with it, and what was given by hand is not.
alter table users add column is_admin_by_group boolean not null default false;
alter table team_members add column is_by_group boolean not null default false;
alter table teams add column member_groups text not null default '', add column leader_groups text not null default '';

alter table account_links
  drop constraint account_links_purpose_check,
  add constraint account_links_purpose_check check (purpose in ('reset', 'confirm', 'invite', 'once'));
