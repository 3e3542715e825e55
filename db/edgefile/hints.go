package edgefile

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
)

// hints is what earlier files, of this reader or of the graph, have shown. It settles what a later
// file leaves open. A graph keeps it in [db.Schema.Hints].
type hints struct {
	header     []string
	delimiter  string
	keep       []string // names of columns
	timeFormat string
	decimal    string
}

func readHints(stored map[string]string) hints {
	h := hints{delimiter: stored["delimiter"], timeFormat: stored["time_format"], decimal: stored["decimal"]}
	// What another source has written under these names is no hint.
	_ = json.Unmarshal([]byte(stored["header"]), &h.header)
	_ = json.Unmarshal([]byte(stored["keep"]), &h.keep)
	return h
}

func (h *hints) stored() (stored map[string]string) {
	list := func(names []string) string {
		text, _ := json.Marshal(names) // strings cannot fail
		return strings.TrimPrefix(string(text), "null")
	}
	for name, text := range map[string]string{
		"header": list(h.header), "delimiter": h.delimiter, "keep": list(h.keep), "time_format": h.timeFormat, "decimal": h.decimal,
	} {
		if text != "" && len(text) < maxHintSize {
			if stored == nil {
				stored = map[string]string{}
			}
			stored[name] = text
		}
	}
	return stored
}

// maxHintSize bounds a hint, since the graph's record is written with every commit.
const maxHintSize = 8 << 10

// learn takes in how a table is written.
func (h *hints) learn(c *columns, delimiter byte) {
	if c.header != nil && delimiter != 0 {
		h.header, h.delimiter = c.header, string(rune(delimiter))
	}
	for _, k := range c.kept {
		if name := c.name(k.at); !strings.HasPrefix(name, propertyPrefix) && !slices.Contains(h.keep, name) {
			h.keep = append(h.keep, name)
		}
	}
	h.timeFormat = cmp.Or(c.times.Format, h.timeFormat)
	if c.amounts.decimal != 0 {
		h.decimal = string(rune(c.amounts.decimal))
	}
}
