package jsondoc

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// columnOptions returns the options that give columns, for reading or for changing.
func columnOptions(f *table.File) []*string {
	options := []*string{&f.Source, &f.Target, &f.Time, &f.Amount, &f.Label, &f.Key, &f.Currency}
	f.Keep = slices.Clone(f.Keep) // other files share it
	for i := range f.Keep {
		options = append(options, &f.Keep[i])
	}
	if idSpec, is := f.VertexID(); is {
		options = append(options, &idSpec)
	}
	return options
}

// wantedPaths returns the names with a dot that the options give or the graph remembers, such as sender.iban.
func wantedPaths(f *table.File) []string {
	var specs []string
	for _, option := range columnOptions(f) {
		specs = append(specs, *option)
	}
	if h := &f.Graph.Hints; f.Side == nil {
		specs = slices.Concat(specs, f.KeepNamed, h.Keep, slices.Collect(maps.Values(f.Usual)))
	}
	var paths []string
	for _, spec := range specs {
		paths = append(append(paths, spec), table.SplitSpec(spec)...)
	}
	slices.Sort(paths)
	return slices.DeleteFunc(slices.Compact(paths), func(path string) bool { return !strings.Contains(path, ".") })
}

func wantsPaths(f *table.File) bool { return len(wantedPaths(f)) > 0 }

// at returns the value at a path, or nil. A member whose own name has dots wins over a way through
// nested ones. The items of an array go by their positions from 0, and any other step into an array
// gives the array of what it finds in each item.
func (o jsonObject) at(path string) json.RawMessage {
	if value, has := o[path]; has {
		return value
	}
	for dot := strings.LastIndexByte(path, '.'); dot >= 0; dot = strings.LastIndexByte(path[:dot], '.') {
		outer := o[path[:dot]]
		if string(outer) == "null" {
			return outer
		}
		if value := partsOf(outer).atIfAny(path[dot+1:]); value != nil {
			return value
		}
		if values := inEachItem(outer, path[dot+1:]); values != nil {
			return values
		}
	}
	return nil
}

// inEachItem returns as one array the values at a path in the items of an array. It is nil if there are items and none has one.
func inEachItem(array json.RawMessage, path string) json.RawMessage {
	if step, _, _ := strings.Cut(path, "."); len(array) == 0 || array[0] != '[' || amounttext.IsNumber(step) {
		return nil
	}
	items, values, hasAny := itemsOf(array), []json.RawMessage{}, false
	for _, item := range items {
		value := partsOf(item).atIfAny(path)
		hasAny = hasAny || value != nil
		if len(value) > 0 && value[0] == '[' {
			values = append(values, itemsOf(value)...)
		} else {
			values = append(values, value) // which is written as null if it is absent
		}
	}
	if len(items) > 0 && !hasAny {
		return nil
	}
	text, _ := json.Marshal(values) // they have been checked
	return text
}

func (o jsonObject) atIfAny(path string) json.RawMessage {
	if len(o) == 0 {
		return nil
	}
	return o.at(path)
}

// partsOf returns the members of an object, or the items of an array by position, or else none.
func partsOf(value json.RawMessage) jsonObject {
	parts := jsonObject{}
	if len(value) > 0 && value[0] == '{' {
		_ = json.Unmarshal(value, &parts) // it has been checked
	}
	for at, item := range itemsOf(value) {
		parts[strconv.Itoa(at)] = item
	}
	return parts
}

// itemsOf returns the items of an array, or none for any other value.
func itemsOf(value json.RawMessage) (items []json.RawMessage) {
	if len(value) > 0 && value[0] == '[' {
		_ = json.Unmarshal(value, &items) // it has been checked
	}
	return items
}

// trimPath takes the path of the table that is read off the options, so that data.transfers.from becomes from.
func trimPath(f *table.File, path string) {
	for _, option := range columnOptions(f) {
		if rest, has := strings.CutPrefix(*option, path+"."); has && path != "" {
			*option = strings.ReplaceAll(rest, "+"+path+".", "+")
		}
	}
}
