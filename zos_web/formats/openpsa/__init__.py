"""The Open-PSA Model Exchange Format. The writer is imported from its own module, as reading does not need it."""

from zos_web.formats.openpsa.parts import split_models
from zos_web.formats.openpsa.reader import Imported, read_openpsa
from zos_web.formats.openpsa.xml_file import XmlFile
from zos_web.formats.text import is_xml

__all__ = ["Imported", "XmlFile", "is_xml", "read_openpsa", "split_models"]
