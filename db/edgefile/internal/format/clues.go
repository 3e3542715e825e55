package format

import (
	"path"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// Clues are what a format is recognized by.
type Clues struct {
	// Head is up to 64 KiB of the text, from its first visible character, with \n for every \r.
	// It is not empty, and may end within a line.
	Head string
	// Ending is that of the file's name, in lower case and without that of a compression: ".sif".
	Ending string
	// File has the options, some of which say that the text is a table.
	File *table.File
}

// CluesIn gathers the clues in the first bytes of a file.
func CluesIn(f *table.File, head string) Clues {
	name := strings.ToLower(f.Summary.Name)
	for _, compression := range []string{".gz", ".zst", ".bz2"} {
		name = strings.TrimSuffix(name, compression)
	}
	return Clues{strings.ReplaceAll(strings.TrimLeft(head, "\ufeff \t\r\n"), "\r", "\n"), path.Ext(name), f}
}

// OptionsSayTable reports whether the options speak of columns or a header, which only a table has.
func (c Clues) OptionsSayTable() bool {
	f := c.File
	return f.Side != nil || f.Source != "" || f.Target != "" || f.Header != nil
}

// WholeLines returns the head without a last line that may be cut, and whether the text may go on.
func (c Clues) WholeLines() (text string, goesOn bool) {
	const nearlyFull = 60 << 10
	if len(c.Head) < nearlyFull {
		return c.Head, c.File.Live
	}
	return c.Head[:strings.LastIndexByte(c.Head, '\n')+1], true
}

// xmlRootPattern allows a declaration, comments and a document type before the root.
var xmlRootPattern = scan.LazyPattern(`^(?:<\?(?s:.*?)\?>|<!--(?s:.*?)-->|<!DOCTYPE[^>]*>|\s)*<(?:\w+:)?([\w.-]+)[\s>/]`)

// XMLRoot returns the name of the first element without its prefix, or "" if the text does not start as XML does.
func (c Clues) XMLRoot() string {
	if c.Head[0] != '<' {
		return ""
	}
	if match := xmlRootPattern().FindStringSubmatch(c.Head); match != nil {
		return match[1]
	}
	return ""
}
