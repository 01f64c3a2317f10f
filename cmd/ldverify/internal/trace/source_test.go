package trace

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
)

func TestASheetOfAWorkbookIsATrace(t *testing.T) {
	book := excelize.NewFile()
	require.NoError(t, book.SetCellValue("Sheet1", "A1", "notes"))
	_, err := book.NewSheet("link #2")
	require.NoError(t, err)
	start := time.Date(2024, 5, 6, 8, 0, 0, 0, time.UTC)
	require.NoError(t, book.SetSheetRow("link #2", "A1", &[]any{"time", "load"}))
	require.NoError(t, book.SetSheetRow("link #2", "A2", &[]any{start, 1.125}))
	require.NoError(t, book.SetSheetRow("link #2", "A3", &[]any{start.Add(2 * time.Minute), 3}))
	name := filepath.Join(t.TempDir(), "book.xlsx")
	require.NoError(t, book.SaveAs(name))

	file, err := Read(t.Context(), name+"#link #2", Options{Column: "load", Time: "time", Slot: time.Minute})
	require.NoError(t, err)
	defer file.Close()
	var amounts []float64
	require.NoError(t, file.Each(t.Context(), func(x float64) { amounts = append(amounts, x) }))
	assert.Equal(t, []float64{1.125, 0, 3}, amounts)
}
