package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
)

// addRepeatsFlag is for the commands that store rows.
func (f *inputFlags) addRepeatsFlag(cmd *cobra.Command) {
	console.ChoiceFlag(cmd, &f.repeats, "repeats", "what to do with a row that an earlier command has stored; the graph remembers it",
		string(db.RepeatsStop), string(db.RepeatsSkip), string(db.RepeatsKeep))
}

// newDelivery returns a delivery, and has the next reader give it every booking. A stream must set Streamed.
func (f *inputFlags) newDelivery() *db.Delivery {
	f.BothSides = true
	return &db.Delivery{Repeats: db.Repeats(f.repeats)}
}

// explainRepeat adds to db.ErrRepeat the place of the row, from [edgefile.Reader.Place], and the flags that settle it.
// It returns any other error as it is.
func explainRepeat(err error, place edgefile.Place) error {
	if !errors.Is(err, db.ErrRepeat) {
		return err
	}
	return fmt.Errorf("%v: %w; pass --repeats skip if these rows were delivered before, or --repeats keep if they are new edges; "+
		"or load the graph with --key COL, which tells them apart", place, err)
}
