"""Connections and extra clusters. Everything lives beside the cluster that scripts/test started."""
import os
import pathlib
import re
import shlex
import shutil
import subprocess
import tempfile
import time

import psycopg2

CHECKOUT = pathlib.Path(__file__).resolve().parents[1]
FIELD_FILES = CHECKOUT / "tests/field_files"
MAIN_HOST = os.environ["MREFGEO_TEST_CLUSTER"]
AS_SERVER_USER = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"] if os.geteuid() == 0 else []
TO_2000 = "mrefgeo_transform({}, 'IGb20', 'SIRGAS2000', 2025.5, 2000.4, 'VEMOS2009')"


def run(*command, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, encoding="utf-8", timeout=900, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


class Database:
    def __init__(self, name="postgres", host=MAIN_HOST, user="postgres"):
        self.name, self.host = name, str(host)
        self.dsn = f"dbname={name} host={host} port=5432 user={user}"
        self.connection = psycopg2.connect(self.dsn, client_encoding="UTF8")
        self.connection.autocommit = True

    def rows(self, query, *values):
        with self.connection.cursor() as cursor:
            cursor.execute(query, values or None)
            return cursor.fetchall() if cursor.description else None

    def value(self, query, *values):
        [[value]] = self.rows(query, *values)
        return value

    def plan(self, query):
        return "\n".join(line for [line] in self.rows("EXPLAIN (VERBOSE, COSTS OFF) " + query))

    def again(self, user="postgres"):
        return Database(self.name, self.host, user)

    def create(self, name, options="", extension=True):
        self.rows(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
        self.rows(f"CREATE DATABASE {name} {options}")
        created = Database(name, self.host)
        if extension:
            created.rows("CREATE EXTENSION mrefgeo CASCADE")
        return created

    def create_portable(self, name, script):
        """An ordinary role runs the script, in a schema of its own."""
        created = self.create(name, extension=False)
        created.rows(f"""CREATE EXTENSION postgis; DO $$ BEGIN CREATE ROLE cadastre LOGIN; EXCEPTION WHEN duplicate_object THEN END $$;
                         CREATE SCHEMA "Geo 1" AUTHORIZATION cadastre; ALTER DATABASE {name} SET search_path = "Geo 1", public""")
        psql(created.again("cadastre"), script)
        return created.again("cadastre")


class Cluster:
    """A further server, reached only by a socket in its own folder."""

    def __init__(self):
        self.folder = pathlib.Path(tempfile.mkdtemp(dir=pathlib.Path(MAIN_HOST).parent))
        self.data = self.folder / "data"
        self.environment = []
        if os.geteuid() == 0:
            shutil.chown(self.folder, "nobody")

    def tool(self, name, *arguments, programs=None):
        environment = shlex.split(os.environ.get("MREFGEO_SERVER_ENVIRONMENT", "")) + self.environment
        return run(*AS_SERVER_USER, "env", "-u", "PGHOST", *environment, shutil.which(name, path=programs), *arguments,
                   cwd=self.folder, stdin=subprocess.DEVNULL)

    def init(self):
        self.tool("initdb", "--no-sync", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--locale=C.UTF-8", self.data)
        return self

    def start(self, settings="", programs=None):
        self.tool("pg_ctl", "start", "--wait", "-D", self.data, "-l", self.folder / "log",
                  "-o", f"-c listen_addresses= -c fsync=off -k {self.folder} {settings}", programs=programs)
        return Database(host=self.folder)

    def stop(self, mode="fast"):
        if (self.data / "postmaster.pid").exists():
            self.tool("pg_ctl", "stop", "--wait", "-D", self.data, "-m", mode)


def sql_examples(page, checkout=CHECKOUT):
    return re.findall(r"^```sql\n(.*?)^```", (checkout / page).read_text(), re.S | re.M)


def psql(db, script, folder=CHECKOUT):
    return run("psql", "-XqAt", "-v", "ON_ERROR_STOP=1", db.dsn, input=script, cwd=folder)


class Command:
    """The mrefgeo command, as a read-only role, in a folder of the test's own."""
    command = ["mrefgeo", "-d", "shared", "-U", "surveyor"]

    def __init__(self, folder):
        self.folder = folder

    def __call__(self, *arguments):
        self.last = subprocess.run(self.command + [str(word) for word in arguments], capture_output=True, encoding="utf-8", cwd=self.folder, timeout=900)
        return self.last

    def ok(self, *arguments):
        assert self(*arguments).returncode == 0, self.last.stderr
        return self.last.stdout
