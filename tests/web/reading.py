"""Responses as a person would read them."""

import csv
import io

from lxml import html
from pypdf import PdfReader
from python_calamine import CalamineWorkbook


def _words(element):
    return " ".join(element.text_content().replace("\N{MINUS SIGN}", "-").split())


def find(response, path):
    return html.fromstring(response.content.decode()).xpath(path)


def texts(response, path):
    return [_words(element) for element in find(response, path)]


def text(response):
    return texts(response, "//main")[0]


def rows(response, within="results"):
    found = find(response, f"//*[@id='{within}']//tr[td]")
    return [[_words(cell) for cell in row.xpath("td")] for row in found]


def error_beside(response, field):
    return " ".join(texts(response, f"//*[@id='id_{field}_error']"))


def csv_rows(response):
    return list(csv.reader(io.StringIO(response.getvalue().decode())))


def sheets(response):
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(response.getvalue()))
    return {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}


def pdf_pages(response):
    pages = PdfReader(io.BytesIO(response.getvalue())).pages
    return [" ".join(page.extract_text().split()) for page in pages]
