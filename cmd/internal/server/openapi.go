package server

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/cmd/internal/command"
)

type object = map[string]any

func (s *Server) describe(c *call) error {
	paths, named := map[string]object{}, schemas{}
	for _, r := range s.routes() {
		if paths[r.path] == nil {
			paths[r.path] = object{}
		}
		paths[r.path][strings.ToLower(r.method)] = r.operation(named)
	}
	return c.reply(object{
		"openapi": "3.0.3", "info": object{"title": "lcdb", "version": "1"}, "paths": paths,
		"security": []object{{}, {"token": []string{}}},
		"components": object{
			"schemas": named, "securitySchemes": object{"token": object{"type": "http", "scheme": "bearer"}},
		},
	})
}

// schemas gathers the types that have names, as they are referred to.
type schemas map[string]object

func (named schemas) of(t *column.Type) object {
	if t.Name != "" {
		if named[t.Name] == nil {
			named[t.Name] = named.of(t.Named(""))
		}
		return object{"$ref": "#/components/schemas/" + t.Name}
	}
	schema := object{"type": t.JSON}
	switch {
	case t.AnyOf != nil:
		var all []object
		for _, one := range t.AnyOf {
			all = append(all, named.of(one))
		}
		return object{"anyOf": all}
	case t.JSON == "array":
		schema["items"] = named.of(t.Item)
	case t.Item != nil:
		schema["additionalProperties"] = named.of(t.Item)
	case t.JSON == "object":
		members, always := object{}, []string{}
		for _, m := range t.Members {
			if members[m.Name] = named.ofField(m); !m.IsOptional {
				always = append(always, m.Name)
			}
		}
		if schema["properties"] = members; len(always) > 0 {
			schema["required"] = always
		}
	case t.Choices != nil:
		schema["enum"] = t.Choices
	case t.IsNullable:
		schema["nullable"] = true
	}
	return schema
}

func (named schemas) ofField(f column.Field) object {
	schema := named.of(f.Type)
	if f.Help != "" && f.Type.Name == "" { // a reference takes no other members
		schema["description"] = f.Help
	}
	return schema
}

// ofTables describes CSV, for whose columns OpenAPI has only an extension.
func (named schemas) ofTables(tables [][]column.Field) object {
	described, headers := make([][]object, len(tables)), make([]string, len(tables))
	for i, table := range tables {
		var titles []string
		for _, c := range table {
			described[i] = append(described[i], object{"name": c.Name, "required": !c.IsOptional, "schema": named.ofField(c)})
			titles = append(titles, fmt.Sprintf(map[bool]string{false: "%s", true: "[%s]"}[c.IsOptional], c.Name))
		}
		headers[i] = strings.Join(titles, ", ")
	}
	return object{"type": "string", "x-tables": described, "description": "The columns are " + strings.Join(headers, "; or ") +
		". Those in brackets depend on the query and the graph, and a name with braces stands for any number of them"}
}

func (named schemas) content(t *column.Type) object {
	return object{jsonType: object{"schema": named.of(t)}}
}

// answers describes each media type that a route can answer in. The schema of JSON Lines is that of one line.
func (r *route) answers(named schemas) object {
	answers := object{r.media: object{}}
	if r.result != nil {
		answers = named.content(r.result)
	}
	var lines []*column.Type
	for _, format := range r.formats {
		switch format {
		case "jsonl":
			lines = append(lines, r.line)
		case "csv":
			answers[formatTypes[format]] = object{"schema": named.ofTables(r.tables)}
		default:
			answers[formatTypes[format]] = object{"schema": object{"type": "string"}}
		}
	}
	if r.field(progressField.Name) != nil {
		lines = append(lines, progressType, r.result, endType)
	}
	if lines != nil {
		answers[linesType] = object{"schema": named.of(column.AnyOf(lines...))}
	}
	return answers
}

func (r *route) operation(named schemas) object {
	parameters := []object{}
	for _, match := range regexp.MustCompile(`\{(\w+)\}`).FindAllStringSubmatch(r.path, -1) {
		parameters = append(parameters, object{"name": match[1], "in": "path", "required": true, "schema": object{"type": "string"}})
	}
	if r.media == eventsType {
		parameters = append(parameters, object{"name": lastEventHeader, "in": "header", "schema": object{"type": "string"},
			"description": "the id of the last event that a follower saw before it lost its connection"})
	}
	add := func(name, usage, kind string, repeats bool) {
		schema := object{"type": kind}
		if repeats {
			schema = object{"type": "array", "items": schema}
		}
		required := name == "max_length" && r.body == nil
		parameters = append(parameters, object{"name": name, "in": "query", "description": usage, "schema": schema, "required": required})
	}
	for _, p := range command.Options() {
		if r.takes(p.Name) && p.Value == "" {
			add(command.FieldName(p.Name), p.Help, "boolean", false)
		} else if r.takes(p.Name) {
			add(command.FieldName(p.Name), p.Help, "string", p.Repeats)
		}
	}
	for _, f := range r.fields {
		if f.In(command.HTTP) {
			add(f.FieldName(), f.Usage(), kindOf(f), f.Repeats)
		}
	}
	operation := object{"summary": r.summary, "parameters": parameters, "responses": object{
		"200":     object{"description": "Done", "content": r.answers(named)},
		"default": object{"description": "Refused or failed", "content": named.content(errorType)},
	}}
	if r.body != nil {
		operation["requestBody"] = object{"required": true, "content": named.content(r.body)}
	}
	return operation
}
