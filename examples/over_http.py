"""From system files to a family report, over the REST API.

TMS_TOKEN=$(uv run tms token admin) uv run python examples/over_http.py laser.yaml --out families.pdf
"""

import argparse
import os
import uuid
from pathlib import Path
from typing import Any

import requests


class Client:
    def __init__(self, url: str, token: str) -> None:
        self.root, self.session = f"{url.rstrip('/')}/api/v1/", requests.Session()
        self.session.headers["Authorization"] = f"Token {token}"

    def call(self, method: str, path: str, **options: Any) -> requests.Response:
        response = self.session.request(method, self.root + path, timeout=60, **options)
        if not response.ok:
            raise SystemExit(
                "\n".join(f"{one['path']}: {one['message']}" for one in response.json()["errors"])
            )
        return response

    def run(self, **request: Any) -> tuple[int, dict[str, Any]]:
        """A job's id and its result. The key would make it safe to send the request again."""
        job = self.call("POST", "jobs/", json=request, headers={"Idempotency-Key": str(uuid.uuid4())}).json()
        while job["status"] in ("queued", "running"):
            job = self.call("GET", f"jobs/{job['id']}/?wait=30").json()
        return job["id"], self.call("GET", f"jobs/{job['id']}/result/").json()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="+", type=Path)
    parser.add_argument("--url", default="http://127.0.0.1:8000")
    parser.add_argument("--out", type=Path, default=Path("families.pdf"))
    asked = parser.parse_args()
    client = Client(asked.url, os.environ["TMS_TOKEN"])

    project = client.call("POST", "projects/", json={"name": "From a script"}).json()["id"]
    for file in asked.systems:
        body = {"project": project, "definition": file.read_text(encoding="utf-8")}
        system = client.call("POST", "systems/", json=body).json()["id"]
        print(f"{file}: {client.run(kind='solve', system=system)[1]['verdict']['summary']}")

    job, report = client.run(kind="consolidate", projects=[project])
    print(" ".join(report["conclusion"]))
    asked.out.write_bytes(client.call("GET", f"family-reports/{job}/report.pdf").content)


if __name__ == "__main__":
    main()
