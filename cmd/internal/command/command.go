// Package command declares the commands that ask a graph, each in one row of [Table]. The command line, the shell,
// HTTP, OpenAPI and the cluster follow from the rows, as their options follow from the rules of package query.
package command

import (
	"context"
	"io"
	"slices"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Command is one row of [Table].
type Command struct {
	Name     string
	Usage    string // what follows the name on a command line
	Summary  string
	Help     string
	Examples string

	// Refuses names the options of a query that the command does not take.
	Refuses []string
	// NeedsEnds says that the query must be one of paths.
	NeedsEnds bool
	// Own are the options that only this command has.
	Own []Option
	// Formats are those that Run writes. The first is the default.
	Formats []string
	// Lists says that the result is a stream of cycles, which may be too long to hold.
	Lists bool
	// PerRow says that the result has a row for each edge, in the order of the input. It may be too long to hold, and has no json.
	PerRow bool
	// Finds says that Run sets [Call.Found].
	Finds bool

	// Check, if set, reports what is wrong with the own options together.
	Check func(Own) error
	// Run writes the result.
	Run func(context.Context, *Call) error
	// Answer, if set, is the result for HTTP. Otherwise that is what Run writes as json.
	Answer func(context.Context, *Call) (any, error)
	// Forms describes the result, for OpenAPI and Python. Its JSON is that of HTTP.
	Forms column.Forms
}

// Call is one run of a command.
type Call struct {
	Graph *db.Reader
	// Order is that of the file from which the graph was read, if it was and the command is PerRow.
	Order *db.InputOrder
	Query query.Query
	Own   Own
	Style render.Style
	Out   io.Writer
	// Notify tells the user something beside the result. It must come before that is written.
	Notify func(message.Notice)
	// Found says that the query has a cycle.
	Found bool
	// IsBestSoFar says that a whole result has been written, although the time ran out.
	IsBestSoFar bool
	// Outcome says what was found, where that is not a number of cycles.
	Outcome string
}

// Named returns the row of a command, or nil.
func Named(name string) *Command {
	at := slices.IndexFunc(Table, func(c *Command) bool { return c.Name == name })
	if at < 0 {
		return nil
	}
	return Table[at]
}

// Names lists the commands.
func Names() (names []string) {
	for _, c := range Table {
		names = append(names, c.Name)
	}
	return names
}

// CheckOwn is Check for any row.
func (c *Command) CheckOwn(own Own) error {
	if c.Check == nil {
		return nil
	}
	return c.Check(own)
}

// CheckEnds fails if the command needs ends, and the options have none.
func (c *Command) CheckEnds(values query.Values) error {
	if c.NeedsEnds && !HasKind(values, query.KindEnds) {
		return Misused("say where the paths start or end, with %v or %v", message.Rule("From"), message.Rule("To"))
	}
	return nil
}

// ImplyLength gives the options a length, if the command takes none.
func ImplyLength(values query.Values, refuses []string) {
	if slices.Contains(refuses, "max-length") {
		values["max-length"] = []string{"all"}
	}
}

// Refusal returns the error for an option of queries that the command does not take, or nil. name may be its letter.
func (c *Command) Refusal(name string) error {
	at := slices.IndexFunc(Options(), func(r query.Rule) bool {
		return (r.Name == name || r.Short == name) && slices.Contains(c.Refuses, r.Name)
	})
	if at < 0 {
		return nil
	}
	rule := Options()[at]
	takers := slices.DeleteFunc(Names(), func(other string) bool { return slices.Contains(Named(other).Refuses, rule.Name) })
	return Misused("%s takes no %v, which is for %s", c.Name, message.Rule(rule.Field), message.Alternatives(takers))
}
