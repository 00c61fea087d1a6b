-- psql --set password=... --file database.sql, as a superuser.
CREATE ROLE novate LOGIN PASSWORD :'password';
CREATE DATABASE novate OWNER novate ENCODING 'UTF8' TEMPLATE template0;

-- A session holds its locks until PostgreSQL sees that its client has gone. With this it sees a
-- killed process within a second, even in mid-query. Novate sets TCP's keepalives as it connects.
ALTER ROLE novate SET client_connection_check_interval = '1s';

-- As the embedded server has them.
ALTER ROLE novate SET work_mem = '64MB';
ALTER ROLE novate SET temp_buffers = '64MB';
ALTER ROLE novate SET jit = off;
