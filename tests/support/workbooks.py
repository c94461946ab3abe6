"""Workbooks written as XML, in the forms that Excel stores and openpyxl does not."""

import io
import zipfile

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
# Styles by number: 1 is a date, 2 a percentage, 3 pads with zeros, 4 is money.
_STYLES = (
    '<numFmts><numFmt numFmtId="164" formatCode="00000"/>'
    '<numFmt numFmtId="165" formatCode="#,##0.00\\ &quot;dol.&quot;;[Red]-0.00"/></numFmts>'
    '<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="10"/><xf numFmtId="164"/>'
    '<xf numFmtId="165"/></cellXfs>'
)


def raw_workbook(rows, *, strings=(), from_1904=False):
    shared = "".join(f"<si><t>{text}</t></si>" for text in strings)
    members = {
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}">'
        f'<workbookPr date1904="{int(from_1904)}"/>'
        '<sheets><sheet name="Data" r:id="rId1"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": "<Relationships>"
        '<Relationship Id="rId1" Target="worksheets/sheet1.xml"/></Relationships>',
        "xl/worksheets/sheet1.xml": f"<worksheet {_MAIN}><sheetData>{rows}</sheetData></worksheet>",
        "xl/sharedStrings.xml": f"<sst {_MAIN}>{shared}</sst>",
        "xl/styles.xml": f"<styleSheet {_MAIN}>{_STYLES}</styleSheet>",
    }
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


EXCEL_BOOK = raw_workbook(
    '<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c>'
    '<c r="C1" t="s"><v>2</v></c></row>'
    '<row r="2"><c r="A2" s="3"><v>7</v></c><c r="B2" s="4"><f>0.1+0.2</f>'
    '<v>0.30000000000000004</v></c><c r="C2" s="1"><v>45382</v></c></row>',
    strings=["Code", "Rate", "Day"],
)
