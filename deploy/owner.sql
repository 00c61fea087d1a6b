-- psql --set password=... --set owner_password=... --file owner.sql, as a superuser, after
-- database.sql and with every unit stopped. Then run `novate migrate` as the owner.
--
-- The role that owns everything becomes novate_owner, and a new novate owns nothing.
\set ON_ERROR_STOP on
BEGIN;
DO $$ BEGIN
    IF EXISTS (SELECT FROM pg_stat_activity WHERE usename = 'novate') THEN
        RAISE 'novate is connected, and those sessions would stay the owner. Stop every unit first.';
    END IF;
END $$;
ALTER ROLE novate RENAME TO novate_owner;
ALTER ROLE novate_owner PASSWORD :'owner_password';
CREATE ROLE novate LOGIN PASSWORD :'password';

SELECT format('ALTER ROLE novate SET %I = %L', split_part(setting, '=', 1),
              substr(setting, strpos(setting, '=') + 1))
FROM pg_roles, unnest(rolconfig) setting WHERE rolname = 'novate_owner' \gexec

-- `migrate` and `restore` grant this role what it needs.
ALTER ROLE novate_owner SET novate.service_role = 'novate';
COMMIT;
