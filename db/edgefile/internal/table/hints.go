package table

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/vocabulary"
)

// hints is what earlier files, of this reader or of the graph, have shown. It settles what a later
// file leaves open. A graph keeps it in [db.Schema.Hints], and the samples in its Vocabulary.
type hints struct {
	header      []string
	delimiter   string
	Keep        []string // names of columns
	keepsAll    bool     // those of later files too
	keepsChosen bool     // an option has said what to keep
	TimeFormat  string
	decimal     string
	Samples     vocabulary.Values

	realNames, missingNames []string
	noStatements            bool
	recipe
}

// fields returns the hints that are one text, flag or list, by the names under which a graph keeps them.
func (h *hints) fields() map[string]any {
	return map[string]any{
		"header": &h.header, "delimiter": &h.delimiter, "time_format": &h.TimeFormat, "decimal": &h.decimal,
		"keep": &h.Keep, "keep_all": &h.keepsAll, "keep_chosen": &h.keepsChosen,
		"source_parts": &h.endParts[SourceRole], "target_parts": &h.endParts[TargetRole],
		"currency": &h.currency, "reverse": &h.reverse, "statements": &h.statements, "no_statements": &h.noStatements,
	}
}

// Each of these is a hint of its own, so that a later file can bring more. The prefix is followed by a name,
// a number from 1, or a currency.
const (
	realNameHintPrefix    = "real_name:"
	missingNameHintPrefix = "missing_name:"
	definitionHintPrefix  = "define:"
	rateHintPrefix        = "rate:"
)

func readHints(schema *db.Schema) hints {
	stored := schema.Hints
	h := hints{Samples: vocabulary.Values(schema.Vocabulary), recipe: recipe{rates: map[string]string{}}}
	for name, field := range h.fields() {
		switch field := field.(type) {
		case *string:
			*field = stored[name]
		case *bool:
			*field = stored[name] != ""
		case *[]string:
			_ = json.Unmarshal([]byte(stored[name]), field) // what another source has written under this name is no hint
		}
	}
	for _, name := range schema.Kept { // a later file may have brought it
		if !slices.Contains(h.Keep, name) {
			h.Keep = append(h.Keep, name)
		}
	}
	h.keepsAll = h.keepsAll || (!h.keepsChosen && h.keptEverything(schema.Columns))
	for _, hint := range slices.Sorted(maps.Keys(stored)) {
		if name, found := strings.CutPrefix(hint, realNameHintPrefix); found {
			h.realNames = append(h.realNames, name)
		} else if name, found := strings.CutPrefix(hint, missingNameHintPrefix); found {
			h.missingNames = append(h.missingNames, name)
		} else if currency, found := strings.CutPrefix(hint, rateHintPrefix); found {
			h.rates[currency] = stored[hint]
		}
	}
	for number := 1; ; number++ {
		d, err := parseDefinition(stored[definitionHintPrefix+strconv.Itoa(number)])
		if err != nil {
			return h
		}
		h.definitions = append(h.definitions, d)
	}
}

// keptEverything reports whether a graph keeps columns, and is not known to have left one out. That stands for
// "all" where it does not say how they were chosen, since a column too many does less harm than a lost one.
func (h *hints) keptEverything(roles map[string]string) bool {
	known := slices.AppendSeq(slices.Concat(h.Keep, []string{KindColumn, EscapedColumn}), maps.Values(roles))
	return len(h.Keep) > 0 && !slices.ContainsFunc(h.header, func(name string) bool {
		isClock := Fold(name) == "time" // beside a column of dates
		return !isClock && !slices.Contains(known, strings.TrimPrefix(name, PropertyPrefix))
	})
}

func (h hints) stored() map[string]string {
	h.keepsChosen = h.keepsChosen && !h.keepsAll // which says more
	stored := map[string]string{}
	for name, field := range h.fields() {
		switch field := field.(type) {
		case *string:
			stored[name] = *field
		case *bool:
			stored[name] = map[bool]string{true: "true"}[*field]
		case *[]string:
			text, _ := json.Marshal(*field) // strings cannot fail
			stored[name] = strings.TrimPrefix(string(text), "null")
		}
	}
	maps.DeleteFunc(stored, func(name, text string) bool {
		return text == "" || (len(text) >= maxHintSize && (name == "header" || name == "keep" || name == "time_format"))
	})
	for _, name := range h.realNames {
		stored[realNameHintPrefix+name] = "true"
	}
	for _, name := range h.missingNames {
		stored[missingNameHintPrefix+name] = "true"
	}
	for i, d := range h.definitions {
		stored[definitionHintPrefix+strconv.Itoa(i+1)] = d.name + "=" + d.text
	}
	for currency, rate := range h.rates {
		stored[rateHintPrefix+currency] = rate
	}
	if len(stored) == 0 {
		return nil
	}
	return stored
}

// maxHintSize bounds a hint, since the graph's record is written with every commit.
const maxHintSize = 8 << 10

// learn takes in how a table is written.
func (h *hints) learn(c *Columns, delimiter byte) {
	if c.header != nil && delimiter != 0 {
		h.header, h.delimiter = c.header, string(rune(delimiter))
	}
	for _, k := range c.kept {
		if name := c.Name(k.at); !strings.HasPrefix(name, PropertyPrefix) && !slices.Contains(h.Keep, name) {
			h.Keep = append(h.Keep, name)
		}
	}
	for end, parts := range c.Parts {
		if parts != nil && c.width > 0 {
			names := c.propertyNames()
			h.endParts[end] = nil
			for _, at := range parts {
				h.endParts[end] = append(h.endParts[end], names[at])
			}
		}
	}
	h.TimeFormat = cmp.Or(c.Times.Format, h.TimeFormat)
	if c.amounts.Decimal != 0 {
		h.decimal = string(rune(c.amounts.Decimal))
	}
}

// recipe is the part of the hints that makes values which a file does not hold: defined columns,
// ends of several columns, and converted amounts.
//
// Each definition and each rate is a hint of its own. A graph takes only the hints that are new to it,
// so a later file can bring further ones, but cannot change one.
type recipe struct {
	definitions []definition
	endParts    [2][]string // names of the columns of the source and of the target
	currency    string      // the name of the column
	rates       map[string]string
	reverse     string // the amount of the edge back
	statements  bool   // signs give the directions
}

// HasRecipe reports whether a graph's hints have one.
func HasRecipe(schema *db.Schema) bool { return !readHints(schema).IsEmpty() }

func (r recipe) IsEmpty() bool {
	return r.definitions == nil && r.currency == "" && r.reverse == "" && !r.statements && r.endParts[SourceRole] == nil && r.endParts[TargetRole] == nil
}

// namesEnds reports whether a row has the columns from which an end was put together.
func (r *recipe) namesEnds(cells []string) bool {
	return slices.ContainsFunc(r.endParts[:], func(parts []string) bool {
		return parts != nil && positionsOf(parts, distinctNames(cells)) != nil
	})
}
