"""Runs `go test` with its arguments, and ends with each test that was skipped and why."""

import json
import subprocess
import sys
from collections import Counter, defaultdict


def main() -> int:
    said: dict[tuple[str, str], list[str]] = defaultdict(list)  # by the tests that have not ended
    ends: Counter[str] = Counter()
    skipped = []
    with subprocess.Popen(["go", "test", "-json", *sys.argv[1:]], stdout=subprocess.PIPE, errors="replace") as go:
        for line in go.stdout or []:
            event = json.loads(line) if line.startswith("{") else {"Output": line}
            package, test, action = event.get("Package", ""), event.get("Test"), event.get("Action")
            output = event.get("Output", "")
            if test is None:
                if action == "fail":  # a crash or a time-out leaves tests without an end
                    output = "".join("".join(said.pop(key)) for key in list(said) if key[0] == package)
                if output != "PASS\n" and "[no test files]" not in output:
                    print(output, end="", flush=True)
            elif action in ("pass", "fail", "skip"):
                ends[action] += 1
                lines = said.pop((package, test), [])
                if action == "fail":
                    print("".join(lines), end="", flush=True)
                elif action == "skip":
                    why = " ".join(text.strip() for text in lines if "--- SKIP" not in text)
                    skipped.append(f"SKIPPED {package} {test}: {why}")
            elif not output.startswith("=== "):
                said[package, test].append(output)
    print(*skipped, f"{ends['pass']} passed, {ends['fail']} failed, {ends['skip']} skipped", sep="\n")
    return go.returncode


if __name__ == "__main__":
    sys.exit(main())
