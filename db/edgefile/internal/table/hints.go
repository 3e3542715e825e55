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

func readHints(schema *db.Schema) hints {
	stored := schema.Hints
	h := hints{delimiter: stored["delimiter"], TimeFormat: stored["time_format"], decimal: stored["decimal"]}
	// What another source has written under these names is no hint.
	_ = json.Unmarshal([]byte(stored["header"]), &h.header)
	_ = json.Unmarshal([]byte(stored["keep"]), &h.Keep)
	for _, name := range schema.Kept { // a later file may have brought it
		if !slices.Contains(h.Keep, name) {
			h.Keep = append(h.Keep, name)
		}
	}
	h.keepsChosen = stored[keepChosenHint] != ""
	h.keepsAll = stored[keepAllHint] != "" || (!h.keepsChosen && h.keptEverything(schema.Columns))
	h.Samples = vocabulary.Values(schema.Vocabulary)
	for _, hint := range slices.Sorted(maps.Keys(stored)) {
		if name, found := strings.CutPrefix(hint, realNameHintPrefix); found {
			h.realNames = append(h.realNames, name)
		} else if name, found := strings.CutPrefix(hint, missingNameHintPrefix); found {
			h.missingNames = append(h.missingNames, name)
		}
	}
	h.noStatements = stored[noStatementsHint] != ""
	h.recipe = ReadRecipe(stored)
	return h
}

// The hints that say how the kept columns were chosen.
const (
	keepAllHint    = "keep_all"
	keepChosenHint = "keep_chosen"
)

// The hints that settle doubts. Each name is a hint of its own, so that a later file can bring more.
const (
	realNameHintPrefix    = "real_name:"
	missingNameHintPrefix = "missing_name:"
	noStatementsHint      = "no_statements"
)

// keptEverything reports whether a graph keeps columns, and is not known to have left one out. That stands for
// "all" where it does not say how they were chosen, since a column too many does less harm than a lost one.
func (h *hints) keptEverything(roles map[string]string) bool {
	known := slices.AppendSeq(slices.Concat(h.Keep, []string{KindColumn, EscapedColumn}), maps.Values(roles))
	return len(h.Keep) > 0 && !slices.ContainsFunc(h.header, func(name string) bool {
		isClock := Fold(name) == "time" // beside a column of dates
		return !isClock && !slices.Contains(known, strings.TrimPrefix(name, PropertyPrefix))
	})
}

func (h *hints) stored() map[string]string {
	stored := map[string]string{}
	list := func(names []string) string {
		text, _ := json.Marshal(names) // strings cannot fail
		return strings.TrimPrefix(string(text), "null")
	}
	for name, text := range map[string]string{
		"header": list(h.header), "delimiter": h.delimiter, "keep": list(h.Keep), "time_format": h.TimeFormat, "decimal": h.decimal,
	} {
		if text != "" && len(text) < maxHintSize {
			stored[name] = text
		}
	}
	if h.keepsAll {
		stored[keepAllHint] = "true"
	} else if h.keepsChosen {
		stored[keepChosenHint] = "true"
	}
	for _, name := range h.realNames {
		stored[realNameHintPrefix+name] = "true"
	}
	for _, name := range h.missingNames {
		stored[missingNameHintPrefix+name] = "true"
	}
	if h.noStatements {
		stored[noStatementsHint] = "true"
	}
	h.storeIn(stored)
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

// The names of the hints. A prefix is followed by a number from 1, or by a currency.
const (
	definitionHintPrefix = "define:"
	rateHintPrefix       = "rate:"
	currencyHint         = "currency"
	reverseHint          = "reverse"
	statementsHint       = "statements"
)

var endPartsHints = [2]string{"source_parts", "target_parts"}

// ReadRecipe returns the recipe in a graph's hints.
func ReadRecipe(stored map[string]string) recipe {
	r := recipe{currency: stored[currencyHint], rates: map[string]string{}}
	r.reverse, r.statements = stored[reverseHint], stored[statementsHint] != ""
	// What another source has written under these names is no hint.
	for number := 1; ; number++ {
		d, err := parseDefinition(stored[definitionHintPrefix+strconv.Itoa(number)])
		if err != nil {
			break
		}
		r.definitions = append(r.definitions, d)
	}
	for end, name := range endPartsHints {
		_ = json.Unmarshal([]byte(stored[name]), &r.endParts[end])
	}
	for name, rate := range stored {
		if currency, found := strings.CutPrefix(name, rateHintPrefix); found {
			r.rates[currency] = rate
		}
	}
	return r
}

func (r *recipe) storeIn(stored map[string]string) {
	for i, d := range r.definitions {
		stored[definitionHintPrefix+strconv.Itoa(i+1)] = d.name + "=" + d.text
	}
	for end, parts := range r.endParts {
		if parts != nil {
			text, _ := json.Marshal(parts) // strings cannot fail
			stored[endPartsHints[end]] = string(text)
		}
	}
	if r.currency != "" {
		stored[currencyHint] = r.currency
	}
	if r.reverse != "" {
		stored[reverseHint] = r.reverse
	}
	if r.statements {
		stored[statementsHint] = "true"
	}
	for currency, rate := range r.rates {
		stored[rateHintPrefix+currency] = rate
	}
}

func (r *recipe) IsEmpty() bool {
	return r.definitions == nil && r.currency == "" && r.reverse == "" && !r.statements && r.endParts[SourceRole] == nil && r.endParts[TargetRole] == nil
}

// namesEnds reports whether a row has the columns from which an end was put together.
func (r *recipe) namesEnds(cells []string) bool {
	return slices.ContainsFunc(r.endParts[:], func(parts []string) bool {
		return parts != nil && positionsOf(parts, distinctNames(cells)) != nil
	})
}
