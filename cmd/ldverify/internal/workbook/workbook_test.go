package workbook

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
)

func TestANumberHasTheDigitsThatItsFormatShows(t *testing.T) {
	for _, c := range []struct {
		code string
		x    float64
		want string
	}{
		{"General", 0.30000000000000004, "0.3"},
		{"", 1234567, "1234567"},
		{"0.000", 0.5, "0.500"},
		{"0.00", 1.005, "1.01"},
		{"0.0##", 0.25, "0.25"},
		{"0.0%", 0.12549, "0.125"},
		{`0.0"%"`, 12.549, "12.5"},
		{`[$€-407]\ #,##0.00;[Red]\(#,##0.0\)`, -1234.56, "-1234.6"},
		{`0.0 "days"`, 2, "2.0"},
		{`#,##0.0,"k"`, 12345, "12.3e3"},
		{"0.00E+00", 1.2e-7, "1.20e-7"},
		{"##0.0E+0", 0.012345, "12.3e-3"},
		{"[<0.001]0.0E+00;0.000", 0.00012, "1.2e-4"},
		{"[<0.001]0.0E+00;0.000", 0.12, "0.120"},
		{"# ?/?", 0.25, "0.25"},
		{"d/m/yy h:mm", 45292.5 + 0.25/86400, "2024-01-01T12:00:00.25"},
		{"[h]:mm:ss", 1.5, "36:00:00"},
	} {
		assert.Equal(t, c.want, parseFormat(c.code).show(c.x, false), c.code)
	}
}

// saved writes a workbook whose first sheet has the given cells, after any edit.
func saved(t *testing.T, cells map[string]any, edit func(*excelize.File) error) string {
	t.Helper()
	f := excelize.NewFile()
	for name, value := range cells {
		require.NoError(t, f.SetCellValue("Sheet1", name, value))
	}
	if edit != nil {
		require.NoError(t, edit(f))
	}
	file := filepath.Join(t.TempDir(), "book.xlsx")
	require.NoError(t, f.SaveAs(file))
	return file
}

func TestLinesAreRows(t *testing.T) {
	cells := map[string]any{"A2": "two\nlines", "B2": `5" disk`, "A3": 2, "B3": 0.5, "B4": true, "A6": 7}
	file := saved(t, cells, func(f *excelize.File) error {
		percent, err := f.NewStyle(&excelize.Style{NumFmt: 10})
		require.NoError(t, err)
		require.NoError(t, f.SetCellStyle("Sheet1", "B3", "B3", percent))
		_, err = f.NewSheet("Unused")
		require.NoError(t, err)
		return f.MergeCell("Sheet1", "A3", "A4")
	})
	require.True(t, Is(file))
	text, err := Text(file, "")
	require.NoError(t, err)
	assert.Equal(t, "\ntwo lines\t\"5\"\" disk\"\n2\t0.5000\n2\tTRUE\n\n7\t\n", text)
}

func TestOneOfSeveralSheetsMustBeNamed(t *testing.T) {
	file := saved(t, map[string]any{"A1": 1}, func(f *excelize.File) error {
		_, err := f.NewSheet("Run 2")
		require.NoError(t, err)
		return f.SetCellValue("Run 2", "A1", 2)
	})
	_, err := Text(file, "")
	require.ErrorContains(t, err, `["Sheet1" "Run 2"]; name one`)
	_, err = Text(file, "Run 3")
	require.ErrorContains(t, err, `no sheet "Run 3"`)
	text, err := Text(file, "run 2")
	require.NoError(t, err)
	assert.Equal(t, "2\n", text)
}

func written(t *testing.T, content []byte) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "book.xlsx")
	require.NoError(t, os.WriteFile(file, content, 0o600))
	return file
}

// archiveOf writes an archive of one short part, whose directory gives it any size.
func archiveOf(t *testing.T, part string, size uint64) string {
	t.Helper()
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	w, err := archive.CreateRaw(&zip.FileHeader{Name: part, CompressedSize64: 4, UncompressedSize64: size})
	require.NoError(t, err)
	_, err = w.Write([]byte("<a/>"))
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	return written(t, content.Bytes())
}

func TestRefusals(t *testing.T) {
	formula := func(f *excelize.File) error { return f.SetCellFormula("Sheet1", "B1", "A1*2") }
	far := func(f *excelize.File) error {
		f.Sheet.Clear()
		f.Pkg.Store("xl/worksheets/sheet1.xml",
			[]byte(`<worksheet><sheetData><row><c r="XFD1048576"><v>1</v></c></row></sheetData></worksheet>`))
		return nil
	}
	cutShort := func(f *excelize.File) error {
		f.Sheet.Clear()
		f.Pkg.Store("xl/worksheets/sheet1.xml", []byte(`<worksheet><sheetData><row><c><v>1</v></c></row><row>`))
		return nil
	}
	for _, c := range [][2]string{
		{saved(t, map[string]any{"A1": 1}, formula), "cell B1: its formula has no stored value"},
		{saved(t, nil, far), "cell XFD1048576: it takes the sheet past the limit"},
		{saved(t, nil, cutShort), "damaged"},
		{saved(t, nil, nil), "the workbook is empty"},
		{archiveOf(t, "xl/workbook.xml", maxUnpacked+1), "unpacks past the limit of 128 MiB"},
		{archiveOf(t, "xl/workbook.xml", 2), "damaged"},
		{archiveOf(t, "notes.xml", 4), "an archive of another kind"},
		{archiveOf(t, "META-INF/manifest.xml", 4), ".ods"},
		{written(t, []byte(zipStart+"cut short")), "damaged"},
		{written(t, []byte(compoundStart)), ".xls workbook"},
	} {
		_, err := Text(c[0], "")
		assert.ErrorContains(t, err, c[1])
	}
	assert.False(t, Is(written(t, []byte("mu,value\n"))))
}
