package spelling

import (
	"cmp"
	"go/scanner"
	"go/token"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db/edgefile"
)

var queryNames = map[string]string{"MinLength": "min-length", "PerEdge": "per-edge"}

func TestRespelling(t *testing.T) {
	for _, c := range []struct{ message, flags, http string }{ // http is empty if it is the same
		{message: "set Options.TimeFormat to dmy", flags: "pass --time-format dmy"},
		{message: "set Options.TimeFormat to dmy or mdy.", flags: "pass --time-format dmy or --time-format mdy."},
		{message: "set Options.TimeFormat to dmy, mdy or a pattern", flags: "pass --time-format dmy, mdy or a pattern"},
		{message: "set Options.TimeFormat to excel or Options.TimeUnit to time.Second", flags: "pass --time-format excel or --time-unit s"},
		{message: "set Options.TimeUnit to time.Millisecond, time.Microsecond or time.Nanosecond", flags: "pass --time-unit ms, us or ns"},
		{message: "set Options.Decimal to '.' or ','", flags: "pass --decimal point or --decimal comma"},
		{message: "set Options.Header to true or false", flags: "pass --header or --no-header"},
		{message: "set Options.Undirected to true to ignore it", flags: "pass --undirected to ignore it"},
		{message: "set Options.Source and Options.Target to choose", flags: "pass --source and --target to choose"},
		{message: "set Options.Amount to 3 and Options.Time to 4", flags: "pass --amount 3 and --time 4"},
		{message: "set Options.Time to a column, or none", flags: "pass --time COL, or --time none"},
		{message: "set Options.Keep to allow it", flags: "pass --keep to allow it"},
		{message: `set Options.Sheet to "Options.Time"`, flags: `pass --sheet "Options.Time"`},
		{message: "(Options.Label, edgefile.Options.Format).", flags: "(--label-column, --input-format)."},
		{message: `a 5" disk: reset Options.Time`, flags: `a 5" disk: reset --time`},
		{"Query.MinLength is negative", "--min-length is negative", "min_length is negative"},
		{"set Query.PerEdge", "pass --per-edge", "set per_edge"},
		{"set Query.PerEdge to true; raise Query.MinLength to 3", "pass --per-edge; raise --min-length to 3", "set per_edge to true; raise min_length to 3"},
	} {
		if got := AsFlags(c.message, queryNames); got != c.flags {
			t.Errorf("AsFlags(%q) = %q, want %q", c.message, got, c.flags)
		}
		if got, want := AsHTTPFields(c.message, queryNames), cmp.Or(c.http, c.flags); got != want {
			t.Errorf("AsHTTPFields(%q) = %q, want %q", c.message, got, want)
		}
	}
}

func TestOtherTextStays(t *testing.T) {
	for _, message := range []string{
		"", "set ", "...", "Options.", "set Options.Live to true", "set Query.Unknown", "Options.Timer", "db.Options.Format",
		"ExportOptions.Format", "data/Options.Time:3", "Options.Time.csv", `"a \" set Options.Time" and "Query.MinLength"`, "é\xff\"",
	} {
		if flags, http := AsFlags(message, queryNames), AsHTTPFields(message, queryNames); flags != message || http != message {
			t.Errorf("%q became %q and %q", message, flags, http)
		}
	}
}

func TestEveryFlagExists(t *testing.T) {
	recorded := string(read(t, "../../../api/lcdb.txt"))
	for field, o := range fileOptions {
		if _, ok := reflect.TypeFor[edgefile.Options]().FieldByName(field); !ok {
			t.Errorf("edgefile.Options has no field %s", field)
		}
		if !regexp.MustCompile(o.name + `(\s|$)`).MatchString(recorded) {
			t.Errorf("lcdb has no flag %s", o.name)
		}
	}
}

func TestEdgefileNamesOnlyFieldsThatHaveFlags(t *testing.T) {
	field, flag := regexp.MustCompile(`\bOptions\.\w+`), regexp.MustCompile(`--[a-z%]`)
	paths, _ := filepath.Glob("../../../db/edgefile/*.go")
	named := 0
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		for _, text := range stringLiterals(read(t, path)) {
			if flag.MatchString(text) {
				t.Errorf("%s: %s names a flag", path, text)
			}
			for _, name := range field.FindAllString(text, -1) {
				named++
				if AsFlags(name, nil) == name {
					t.Errorf("%s: %s has no flag", path, name)
				}
			}
		}
	}
	if named == 0 {
		t.Error("found no message that names a field")
	}
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func stringLiterals(source []byte) (literals []string) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), source, nil, 0)
	for {
		_, kind, text := s.Scan()
		if kind == token.EOF {
			return literals
		}
		if kind == token.STRING {
			literals = append(literals, text)
		}
	}
}
