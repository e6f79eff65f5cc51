"""The machine's nginx, from a scratch folder, on loopback."""

import os
import re
import shutil
from contextlib import contextmanager

import trustme

from crewsched.paths import ROOT
from tests.machine import serving, unavailable

_PROGRAM = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
_MAIN = """
daemon off;
master_process off;
pid nginx.pid;
events {}
http {
    access_log access.log;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    include site.conf;
}
"""


def documented_site(folder, port, upstream):
    """The manual's own configuration. Its certificate is signed by `folder / "authority.pem"`."""
    authority, certificate = trustme.CA(), folder / "localhost.pem"
    authority.cert_pem.write_to_path(folder / "authority.pem")
    authority.issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(certificate)
    (site,) = re.findall(r"(?s)```nginx\n(.*?)```", (ROOT / "docs/server.md").read_text("utf-8"))
    for theirs, ours in (
        (r"listen 443\b", f"listen 127.0.0.1:{port}"),
        (r"127\.0\.0\.1:8501\b", f"127.0.0.1:{upstream}"),
        (r"/etc/ssl/[\w/.]+", str(certificate)),
    ):
        site, replaced = re.subn(theirs, ours, site)
        assert replaced, theirs
    assert len(re.findall(r"\blisten\b", site)) == 1  # or it would listen beyond loopback
    return site


def bare_site(port, upstream):
    """Passes sockets, and otherwise leaves nginx's defaults, with which nothing shows a proxy."""
    return f"""
    server {{
        listen 127.0.0.1:{port};
        location / {{
            proxy_pass http://127.0.0.1:{upstream};
            proxy_http_version 1.1;
            proxy_set_header Upgrade $http_upgrade;
            proxy_set_header Connection $http_connection;
        }}
    }}"""


@contextmanager
def nginx(folder, port, site):
    if not _PROGRAM:
        unavailable("Proxy tests need nginx, such as Debian's `nginx` package.")
    (folder / "nginx.conf").write_text(_MAIN)
    (folder / "site.conf").write_text(site)
    command = [_PROGRAM, "-p", f"{folder}{os.sep}", "-c", "nginx.conf", "-e", "stderr"]
    with serving(command, port, folder / "nginx.log"):
        yield
