package expression

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

var testCells = map[string]string{
	"risk": "8", "code": "007", "seven": "7", "real": "7.0", "country": "DE", "empty": "", "flag": "TRUE", "word": "n/a",
	"Payment Currency": "Euro", "Amount (EUR)": "12.5", "path": "src/app/main_test.go", "opened": "1 March 2024",
	"long": "123456789012345679", "type": "wire", "amount": "shadowed",
}

func testScope() *Scope {
	s := &Scope{}
	s.Add("time", func() Variable { return Variable{Time: func(r *Row) int64 { return r.Time }} })
	s.Add("amount", func() Variable { return Variable{Number: func(r *Row) float64 { return r.Amount }} })
	end := &Scope{}
	s.Add("source", func() Variable { return Variable{Members: end} })
	for name, cell := range testCells {
		s.Add(name, func() Variable { return Variable{Text: always(cell)} })
		end.Add(name, func() Variable { return Variable{Text: always(cell)} })
	}
	return s
}

var testRow = &Row{Time: time.Date(2024, 3, 9, 14, 30, 0, 0, time.UTC).UnixNano(), Amount: 100}

func evaluate(text string, scope *Scope, row *Row) (string, error) {
	e, err := Parse(text)
	if err != nil {
		return "", err
	}
	value, err := e.Text(scope)
	if err != nil {
		return "", err
	}
	return value(row), nil
}

func TestValues(t *testing.T) {
	values := map[string][]string{
		"true": {
			`risk >= 8`, `risk == "8"`, `risk < 10`, `risk > "10"`, `code == 7`, `code != "7"`, `code != seven`, `seven == real`, `risk > seven`,
			`empty != 1`, `empty != "a"`, `empty != empty`, `empty == nil`, `nil != risk`, `word != 0`, `!(empty > 0)`, `(empty ?? 5) == 5`,
			`flag && true`, `flag == true`, `not empty`, `empty != false`, `1 < risk < 9`, `amount >= source.risk / 2 && country != "FR"`,
			`payment_currency == "Euro"`, `$env["Payment Currency"] == "Euro"`, `source["Amount (EUR)"] == 12.5`, `amount_eur == amount__eur_`,
			`prop_amount == "shadowed"`, `type == "wire"`, `country in ["DE", "FR"]`, `risk in [1, 8]`, `risk in ["x", 8]`, `empty in [""]`, `empty == ""`,
			`path matches "_test"`, `path contains "app"`, `path startsWith "src/"`, `path not endsWith ".js"`, `"app" in split(path, "/")`,
			`time >= "2024-03-09"`, `time < "10 March 2024"`, `time == date("2024-03-09T15:30:00+01:00")`, `time > opened`, `time > 20240301`,
			`time - opened > duration("7d")`, `time - opened < "9d"`, `time + "1d" > "2024-03-10"`, `opened + duration("1w") < time`,
			`time.Hour() == 14 && time.Weekday() == 6`, `(time - opened).Hours() == 206.5`, `2 * duration("1h") == "120m"`,
			`long == 123456789012345679`, `long != 123456789012345678`, `let half = amount / 2; half + half == amount`,
		},
		"false": {`empty != ""`, `empty == 0`, `empty < 1`, `empty >= empty`, `word > 0`, `word <= 0`, `empty matches ".*"`, `empty == false`, `hasPrefix(empty, "")`},
		"": {
			`empty`, `empty + "x"`, `empty * 2`, `word - 1`, `1 / 0`, `split(path, "/")[7]`, `upper(empty)`, `{"FR": 1}[country]`, `nil`, `empty ** 0`,
			`replace(replace(replace(path, "", path), "", path), "", path)`,
		},
		"src":     {`split(path, "/")[0]`, `path[:3]`, `first(split(path, "/"))`, `path | split("/") | first()`, `["a", "src"][-1]`},
		"src/app": {`join(split(path, "/")[:-1], "/")`, `path[:lastIndexOf(path, "/")]`, `join(["src", "app"], "/")`},
		"0.3":     {`0.1 + 0.2`, `{"DE": 0.3, "FR": 1}[country]`, `risk > 5 ? 0.3 : risk`, `min(risk, 0.3, 2)`, `abs(-0.3)`},
		"15":      {`risk + seven`, `int(15.9)`, `len(path) - 5`, `float("15")`},
		"87":      {`string(risk) + seven`},
		"de-007":  {`lower(country) + "-" + code`},
	}
	for want, texts := range values {
		for _, text := range texts {
			if got, err := evaluate(text, testScope(), testRow); got != want || err != nil {
				t.Errorf("%s is %q, %v; want %q", text, got, err, want)
			}
		}
	}
}

func TestMissingTimesAndAmountsEqualNothing(t *testing.T) {
	row := &Row{Time: NoTime, Amount: math.NaN()}
	for _, text := range []string{`time < "2024-01-01"`, `time == time`, `time.Year() > 0`, `time - "1d" < "2024-01-01"`, `amount <= 0`, `amount != nil`} {
		if got, err := evaluate(text, testScope(), row); got != "false" || err != nil {
			t.Errorf("%s is %q, %v", text, got, err)
		}
	}
}

func TestTimesThatAreNumbersHaveTheirUnit(t *testing.T) {
	scope := testScope()
	scope.TimeUnit = time.Hour
	if got, err := evaluate(`time == 50 && time % 24 == 2 && time - 2 == "1970-01-03" && time > risk`, scope, &Row{Time: int64(50 * time.Hour)}); got != "true" {
		t.Error(got, err)
	}
}

func TestErrorsShowThePlaceAndTheCure(t *testing.T) {
	doubling := "let a0 = path; "
	for i := range 60 {
		doubling += fmt.Sprintf("let a%d = a%d + a%[2]d; ", i+1, i)
	}
	for text, want := range map[string]string{
		`amount > 1 && rsk > 2`:             "\n | amount > 1 && rsk > 2\n | ..............^",
		`source.rsk`:                        "payment_currency",
		`risk = 8`:                          "compare with ==",
		`risk > 1 AND flag`:                 "write and",
		`amount > "x"`:                      "a number does not go with a text",
		`time > 2024-03-01`:                 "put a date in quotes",
		`time > 5`:                          "the times are dates",
		`time > "yesterday"`:                "is not a time",
		`now()`:                             "now cannot be used",
		`repeat("a", 1000000000)`:           "repeat cannot be used",
		`all([1], # > 0)`:                   "all cannot be used",
		`risk in 1..1000000000`:             "no ranges",
		`timezone("Local")`:                 "timezone cannot be used",
		`time.Local()`:                      "cannot be called",
		`$env[country]`:                     "written out",
		`path matches country`:              "written out",
		`path matches "("`:                  "missing closing )",
		`path matches ".{900}.{900}"`:       "more than 1000 steps",
		`split(path)`:                       "does not take 1 arguments",
		`split(path, "/")`:                  "this is a list",
		doubling + "a60":                    "more than 1000 steps",
		strings.Repeat("(", 30000) + "risk": "",
		"risk" + strings.Repeat(" ", 1<<16): "longer than",
		strings.Repeat("(", 40) + "empty" + strings.Repeat(" ?? 1)", 40): "more than 1000 steps",
	} {
		if _, err := evaluate(text, testScope(), testRow); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: %.200v; want %q", text, err, want)
		}
	}
}

func TestNames(t *testing.T) {
	e, err := Parse(`let x = 1; a > source.b + x && $env["c d"] == lower(a)`)
	if err != nil || !slices.Equal(e.Names(), []string{"a", "c d", "source"}) {
		t.Error(e.Names(), err)
	}
}

func FuzzAnExpressionThatCompilesRuns(f *testing.F) {
	for _, text := range []string{`split(path, "/", 2)[-1][1:]`, `time - opened > "1d" ? risk : -amount`, `{a: [1]}.a`, `join([risk], empty) in {b: nil}`} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if value, _ := evaluate(text, testScope(), testRow); len(value) > 4*longestExpression {
			t.Errorf("%d bytes", len(value))
		}
	})
}
