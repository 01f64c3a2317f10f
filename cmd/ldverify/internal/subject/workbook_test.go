package subject

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/sheet"
	"github.com/ldverify/ldverify/properties/catalog"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/properties/report"
)

func TestAWorkbookIsJudgedByTheDigitsThatItShows(t *testing.T) {
	book := excelize.NewFile()
	for place, row := range map[string][]any{
		"B2": {"Exponents, second run"},
		"B4": {"lambda", "mu", "alpha", "capacity", "value"},
		"B5": {3, 2, 0.5, 4.5, 3.3301},
		"B6": {3, 2, 0.5, 4.5, 3.3301},
	} {
		require.NoError(t, book.SetSheetRow("Sheet1", place, &row))
	}
	twoPlaces, err := book.NewStyle(&excelize.Style{NumFmt: 2})
	require.NoError(t, err)
	require.NoError(t, book.SetCellStyle("Sheet1", "F5", "F5", twoPlaces))
	file := filepath.Join(t.TempDir(), "runs.xlsx")
	require.NoError(t, book.SaveAs(file))

	request := sheet.Request{Catalog: catalog.Builtin(), Quantities: []string{"mminf.exponent"}}
	tables, err := request.Read(file + "#Sheet1")
	require.NoError(t, err)
	results, err := check.Tables(t.Context(), tables, settings)
	require.NoError(t, err)
	verdicts := map[int]report.Verdict{}
	for _, row := range results[0].Rows {
		verdicts[row.Line] = row.Verdict
	}
	assert.Equal(t, map[int]report.Verdict{5: report.Holds, 6: report.Wrong}, verdicts)

	pinned, err := request.ReadCases(file)
	require.NoError(t, err)
	assert.Len(t, pinned["mminf.exponent"].Params, 2)
}
