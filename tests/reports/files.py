"""The text of the documents, as a reader's program finds it."""

import io
import shutil
import subprocess

import docx

from tests.conftest import need


def pdf_text(content):
    need(not shutil.which("pdftotext") and "pdftotext is not installed: `apt-get install poppler-utils`")
    text = subprocess.run(["pdftotext", "-raw", "-", "-"], input=content, capture_output=True, check=True).stdout
    return " ".join(text.decode().split())


def docx_text(content):
    body = docx.Document(io.BytesIO(content)).element.body
    return " ".join(" ".join(body.xpath(".//w:t/text()")).split())


TEXT_OF = {"pdf": pdf_text, "docx": docx_text}
