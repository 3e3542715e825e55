package edgefile

import (
	"iter"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// None as a column in [Options] leaves the role unfilled, whatever the header says.
const None = "none"

// Options overrule what a [Reader] would find out for itself.
type Options struct {
	// Format is one of [Formats].
	Format string
	// Encoding is a name such as windows-1252 or utf-16le, for text without a byte-order mark. The default is UTF-8.
	Encoding string
	// Delimiter separates cells. A space stands for any run of spaces and tabs.
	Delimiter byte
	// Sheet names the worksheet of an xlsx file; the default is the first that has cells.
	// In a JSON document it is the path of the table, such as data.transfers.
	Sheet string
	// Header says whether the first row names the columns.
	Header *bool
	// NoComments reads lines that start with # or % as rows.
	NoComments bool

	// Source, Target, Time, Amount and Label each give a column by name, or by position from 1.
	// Source and Target may join several, as in "bank+account", which gives names like 010/8000EBD30.
	// In JSON and Parquet a column may be a path, such as sender.iban.
	Source, Target, Time, Amount, Label string
	// Key gives the column that tells each edge from all others, or several as in "hash+index", or is [None]. It is
	// never guessed. [db.KeyOfEnds] stands for the two ends, whatever their columns are called. A row without a key is bad.
	// The edge back of Reverse has its row's key with "+back" after it.
	Key string
	// Define adds columns, each as NAME=EXPR, where the expression may name the file's columns and earlier
	// definitions. One takes the place of a column with its name. Unless it fills a role, it is a property.
	Define []string
	// Reverse makes each row give an edge back too. It is the expression for that edge's amount, such as
	// 1/ask in a table of markets, or [None].
	Reverse string
	// Statements reads the rows as bookings of the source's account: a negative amount leaves it, and a
	// positive one comes from the target. Two bookings of one transfer, with one time, are one edge.
	Statements bool
	// NoStatements says that negative amounts are just that, though the rows look like bookings.
	NoStatements bool
	// BothSides yields the second booking of a transfer too, for a [db.Delivery] to match.
	BothSides bool
	// Currency gives the column of currencies, or is [None]. Each amount is multiplied by its currency's
	// rate, and the amount and the currency as they were written become properties. With None,
	// queries add and compare the amounts as they stand, whatever their currencies.
	Currency string
	// Rates is a table with the columns currency and rate.
	Rates Input
	// Like is the schema of a graph that the edges are for. Its header, columns and forms of times and
	// amounts settle what the file leaves open, and dates may not join numbers or numbers dates.
	// Its definitions, joined ends, real and missing names and rates hold too, except for a file that [Export] wrote.
	Like *db.Schema
	// Keep gives the columns to keep as properties, or is just "all".
	Keep []string
	// KeepNamed keeps further columns, by the names that a query has for them: see Query.Columns in package query.
	// A name need not match. If one does not, a new graph that is not Live gets all columns, so that
	// the query's error can list them.
	KeepNamed []string

	// RealNames are names of vertices, though they look like a missing value, such as NULL, or like a damaged
	// name. "all" takes every name and label as it is written, except that N/A, NULL and the like must be listed.
	RealNames []string
	// MissingNames are further words that stand for an empty cell at an end, as N/A and NULL do.
	MissingNames []string
	// HasVertex, if set, reports whether the graph that the edges are for has a name, which is then a real one.
	HasVertex func(name string) bool
	// StoredNames, if set, yields the names of that graph, so that a new name which nearly equals one of them is doubted too.
	StoredNames iter.Seq[string]
	// Merged says that a query will merge vertices, so that nothing follows from which names are equal.
	Merged bool

	// Vertices are tables with a header and a row for each vertex. One column names the vertex, and the
	// others are its properties. Of the other options only Encoding and SkipBadRows hold for them, and
	// if there are no edge files also Format, Delimiter, Sheet and NoComments.
	Vertices []Input
	// VertexID gives that column, as Source does. The default is one with a usual name, or else the first.
	VertexID string

	// TimeFormat is dmy, mdy, excel (day numbers) or a strftime pattern.
	TimeFormat string
	// TimeUnit is the unit of times that are plain numbers. Zero means seconds.
	TimeUnit time.Duration
	// Decimal is the decimal mark of amounts: a point or a comma.
	Decimal byte

	// Undirected ignores the direction of edges.
	Undirected bool
	// SkipBadRows counts bad rows and leaves them out, where otherwise the first one is an error.
	SkipBadRows bool
	// RequireTime makes a row bad if its file has a column of times and the row has none. It is for
	// edges to remove, where one without a time stands for all of its pair.
	RequireTime bool
	// Removal says that the edges are to be removed. A file need not have the graph's key then. If it has, nothing else
	// is read, and its edges have only a Key.
	Removal bool
	// Live yields each row as soon as it arrives, and so judges the input by its first row alone.
	Live bool
	// Warn, if set, is told what was left out or assumed, each as an error that ends nothing.
	Warn func(notice error)
}

func (o *Options) settings() scan.Settings {
	return scan.Settings{
		Format: o.Format, Encoding: o.Encoding, Delimiter: o.Delimiter, Sheet: o.Sheet, Header: o.Header,
		NoComments: o.NoComments, Source: o.Source, Target: o.Target, Time: o.Time, Amount: o.Amount,
		Label: o.Label, Key: o.Key, Removal: o.Removal, Define: o.Define, Reverse: o.Reverse, Statements: o.Statements, BothSides: o.BothSides,
		NoStatements: o.NoStatements, RealNames: o.RealNames, MissingNames: o.MissingNames, HasVertex: o.HasVertex, Merged: o.Merged,
		Currency: o.Currency, Keep: o.Keep,
		KeepNamed: o.KeepNamed, VertexID: o.VertexID, TimeFormat: o.TimeFormat, TimeUnit: o.TimeUnit, Decimal: o.Decimal,
		Undirected: o.Undirected, SkipBadRows: o.SkipBadRows, RequireTime: o.RequireTime, Live: o.Live, Notice: o.Warn,
	}
}
