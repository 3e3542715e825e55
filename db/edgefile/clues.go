package edgefile

import (
	"path"
	"strings"
)

// clues are what a format is recognized by.
type clues struct {
	// head is up to 64 KiB of the text, from its first visible character, with \n for every \r.
	// It is not empty, and may end within a line.
	head string
	// ending is that of the file's name, in lower case and without that of a compression: ".sif".
	ending string
	// file has the options, some of which say that the text is a table.
	file *file
}

func (f *file) cluesIn(head string) clues {
	name := strings.ToLower(f.summary.Name)
	for _, compression := range []string{".gz", ".zst", ".bz2"} {
		name = strings.TrimSuffix(name, compression)
	}
	return clues{strings.ReplaceAll(strings.TrimLeft(head, "\ufeff \t\r\n"), "\r", "\n"), path.Ext(name), f}
}

// optionsSayTable reports whether the options speak of columns or a header, which only a table has.
func (c clues) optionsSayTable() bool {
	f := c.file
	return f.side != nil || f.Source != "" || f.Target != "" || f.Header != nil
}

// wholeLines returns the head without a last line that may be cut, and whether the text may go on.
func (c clues) wholeLines() (text string, goesOn bool) {
	const nearlyFull = 60 << 10
	if len(c.head) < nearlyFull {
		return c.head, c.file.Live
	}
	return c.head[:strings.LastIndexByte(c.head, '\n')+1], true
}
