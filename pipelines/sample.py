"""The list of the sample project's files. Users keep their own data in raw/, so only these may leave it.

The build imports this module before any dependency is installed: keep to the standard library.
"""

import hashlib
import subprocess
from dataclasses import dataclass
from pathlib import Path

LIST = Path(__file__).with_name("sample.sha256")


@dataclass(frozen=True)
class Sample:
    files: dict[str, bytes]
    """The content of each listed file that is unchanged, by its path in the folder."""
    left_out: list[str]
    """The listed files that are changed or missing."""

    def write(self, folder: Path) -> None:
        for name, content in self.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)


def listed() -> dict[str, str]:
    """The checksum of each of the sample's files."""
    lines = (line.split(maxsplit=1) for line in LIST.read_text(encoding="utf-8").splitlines())
    return {name: expected for expected, name in lines}


def checksum(name: str, content: bytes) -> str:
    """SHA-256, reading a text file's CRLF as LF, since Git may check out either."""
    return hashlib.sha256(content if name.endswith(".pdf") else content.replace(b"\r\n", b"\n")).hexdigest()


def read_sample(raw: Path) -> Sample:
    """What a folder holds of the sample. A file that is not listed is never opened."""
    files, left_out = {}, []
    for name, expected in listed().items():
        path = raw / name
        if path.is_file() and checksum(name, content := path.read_bytes()) == expected:
            files[name] = content
        else:
            left_out.append(name)
    return Sample(files, left_out)


def staged(raw: Path) -> dict[str, str]:
    """The checksums of a checkout's raw/ as Git's index has it, so without data that nobody has added."""

    def git(*arguments: str) -> bytes:
        return subprocess.check_output(["git", *arguments], cwd=raw)

    names = sorted(set(git("ls-files", "-z").decode().split("\0")) - {"", "__init__.py"})
    return {name: checksum(name, git("cat-file", "blob", f":./{name}")) for name in names}


if __name__ == "__main__":
    text = "".join(f"{found}  {name}\n" for name, found in staged(Path("raw")).items())
    LIST.write_text(text, encoding="utf-8")
