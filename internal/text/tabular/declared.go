package tabular

import (
	"fmt"
	"io"
	"time"
)

// MissingWords returns how databases, spreadsheets and data frames write an empty cell.
func MissingWords() []string {
	return []string{"N/A", "n/a", "#N/A", "#n/a", "NULL", "null", `\N`, "NaN", "<NA>", "(null)", "<null>", "(blank)"}
}

// Declaration is what the maker of a table knows of its columns, by name, and their cells do not show.
type Declaration struct {
	// Units has the unit of each column of durations.
	Units map[string]time.Duration
	// Withheld columns are costly to make, and have cells only in the first rows, by which columns are chosen.
	Withheld []string
	// Unfit has the cure for each column whose cells tell rows apart, but must not be read or kept.
	Unfit map[string]string
}

// DeclaredInput is an opened table that comes with a declaration.
type DeclaredInput struct {
	io.ReadCloser
	Declaration
}

// WithheldError lists the withheld columns that are in use. It comes before any edge, so the maker can send the table again.
type WithheldError []string

func (e WithheldError) Error() string {
	return fmt.Sprintf("the columns %q are in use, but were withheld", []string(e))
}
