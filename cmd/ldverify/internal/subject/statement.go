package subject

import (
	"context"

	"github.com/ldverify/ldverify/cmd/ldverify/internal/sheet"
	"github.com/ldverify/ldverify/properties/check"
	"github.com/ldverify/ldverify/properties/report"
)

// statement reads the subject's statement, and binds its names.
func (s Subject) statement() (*check.Statement, error) {
	statement, err := check.NewStatement(check.StatementRequest{
		Catalog: s.Catalog,
		Text:    s.Statement,
		Let:     s.Let,
		Params:  s.Params,
		Where:   s.Where,
	})
	return statement, check.InSetting("statement", err)
}

func (s Subject) statementChecker() (checker, error) {
	statement, err := s.statement()
	return func(ctx context.Context, settings check.Settings) ([]report.Result, error) {
		result, err := statement.Judge(ctx, settings)
		return appendBegun(nil, result), err
	}, err
}

// casesRequest says what the subject's pinned cases are cases of.
func (s Subject) casesRequest() (sheet.Request, error) {
	s, _, err := s.withoutLaTeX()
	if err != nil {
		return sheet.Request{}, err
	}
	if s.Statement == "" {
		plain, err := s.withoutLets()
		return sheet.Request{Catalog: s.Catalog, Quantities: s.Quantities, Where: plain.Where}, err
	}
	statement, err := s.statement()
	if err != nil {
		return sheet.Request{}, err
	}
	known, err := s.Catalog.With(statement.Quantity)
	return sheet.Request{Catalog: known, Quantities: []string{statement.Name}}, err
}
