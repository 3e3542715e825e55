package table

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
)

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
}

// The names of the hints. A prefix is followed by a number from 1, or by a currency.
const (
	definitionHintPrefix = "define:"
	rateHintPrefix       = "rate:"
	currencyHint         = "currency"
)

var endPartsHints = [2]string{"source_parts", "target_parts"}

func ReadRecipe(stored map[string]string) recipe {
	r := recipe{currency: stored[currencyHint], rates: map[string]string{}}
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
	for currency, rate := range r.rates {
		stored[rateHintPrefix+currency] = rate
	}
}

func (r *recipe) IsEmpty() bool {
	return r.definitions == nil && r.currency == "" && r.endParts[SourceRole] == nil && r.endParts[TargetRole] == nil
}

// namesEnds reports whether a row has the columns from which an end was put together.
func (r *recipe) namesEnds(cells []string) bool {
	return slices.ContainsFunc(r.endParts[:], func(parts []string) bool {
		return parts != nil && positionsOf(parts, distinctNames(cells)) != nil
	})
}
