"""Read the cells of a workbook that LibreOffice has calculated."""

import numpy as np
from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_cell_to_rowcol


class Sheet:
    def __init__(self, path, name):
        sheet = CalamineWorkbook.from_path(str(path)).get_sheet_by_name(name)
        self.cells = np.array(sheet.to_python(skip_empty_area=False), dtype=object)

    def __getitem__(self, area):
        (top, left), (bottom, right) = (xl_cell_to_rowcol(area.split(":")[i]) for i in (0, -1))
        return self.cells[top : bottom + 1, left : right + 1].squeeze().tolist()
