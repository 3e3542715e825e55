package column

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/internal/text/tabular"
)

// Type says what a value is. It does not change once it is made.
type Type struct {
	// Name, if set, is that of its schema in OpenAPI and of its class in Python.
	Name string
	// JSON is the type's name in JSON Schema, unless it is any of several.
	JSON    string
	AnyOf   []*Type
	Item    *Type   // of an array, or of an object with free names
	Members []Field // of an object with fixed names
	Choices []string
	// IsNullable admits null.
	IsNullable bool

	parquet  tabular.Kind
	isQuoted bool // JSON has its text as a string
	isAmount bool // it has the digits that it came with, and in Parquet a copy as a double
}

// The types of cells. Parquet keeps a number as text if a word or a double could lose some of its digits.
var (
	Text    = &Type{JSON: "string", isQuoted: true}
	Boolean = &Type{JSON: "boolean"}
	Integer = &Type{JSON: "integer", parquet: tabular.Integer}
	// Unsigned is a whole number below 2^64.
	Unsigned = &Type{JSON: "integer", parquet: tabular.Unsigned}
	// Count is a whole number that may be beyond an int64.
	Count  = &Type{JSON: "integer"}
	Number = &Type{JSON: "number"}
	Amount = &Type{JSON: "number", isAmount: true}

	date = (&Type{parquet: tabular.Date, isQuoted: true}).OrText()
	step = Number.OrText()
)

// Time returns the type of the times of a graph with the given unit.
func Time(unit time.Duration) *Type {
	if unit == 0 {
		return date
	}
	return step
}

// ListOf returns the type of an array.
func ListOf(item *Type) *Type { return &Type{JSON: "array", Item: item} }

// MapOf returns the type of an object with free names.
func MapOf(value *Type) *Type { return &Type{JSON: "object", Item: value} }

// Object returns the type of an object with these members and no others. The name may be empty.
func Object(name string, members ...Field) *Type {
	return &Type{Name: name, JSON: "object", Members: members}
}

// AnyOf returns the type of what has one of several.
func AnyOf(types ...*Type) *Type { return &Type{AnyOf: types} }

// Named returns the type under a name.
func (t Type) Named(name string) *Type {
	t.Name = name
	return &t
}

// OrText returns a type that is written alike, and described as a number or a string.
func (t Type) OrText() *Type {
	t.JSON, t.AnyOf = "", []*Type{Text, Number}
	return &t
}

// Field describes a member of an object, or a column of a table.
type Field struct {
	// Name has a part in braces if it stands for any number of columns, as in length_{K}.
	Name       string
	Type       *Type
	Help       string
	IsOptional bool
}

// Required describes a member that is always there.
func Required(name string, t *Type, help string) Field { return Field{name, t, help, false} }

// Optional describes a member that may be left out.
func Optional(name string, t *Type, help string) Field { return Field{name, t, help, true} }

// StructOf returns the type of what encoding/json writes for a struct, with the meanings in the tags "help".
// given describes the members whose Go types do not say enough.
func StructOf[T any](name string, given ...Field) *Type {
	t := reflected(reflect.TypeFor[T]()).Named(name)
	for _, f := range given {
		t.Members[slices.IndexFunc(t.Members, func(m Field) bool { return m.Name == f.Name })] = f
	}
	return t
}

func reflected(t reflect.Type) *Type {
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[json.Number]():
		return Number
	case kind == reflect.String:
		return Text
	case kind == reflect.Bool:
		return Boolean
	case kind >= reflect.Int && kind <= reflect.Uint64:
		return Integer
	case kind == reflect.Slice:
		return ListOf(reflected(t.Elem()))
	case kind == reflect.Map:
		return MapOf(reflected(t.Elem()))
	}
	object := Object("")
	for f := range t.Fields() {
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		object.Members = append(object.Members, Field{name, reflected(f.Type), f.Tag.Get("help"), strings.Contains(options, "omit")})
	}
	return object
}

// Forms describes the formats of an answer. What it does not come in is nil.
type Forms struct {
	JSON *Type
	Line *Type // of JSON Lines
	// Tables has the columns of csv, for each table that the options can choose.
	Tables [][]Field
}
