package server

import (
	_ "embed"
	"encoding/json"
	"regexp"
	"strings"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
)

//go:embed schemas.json
var schemas []byte

type object = map[string]any

func (s *Server) describe(c *call) error {
	paths := map[string]object{}
	for _, r := range s.routes() {
		if paths[r.path] == nil {
			paths[r.path] = object{}
		}
		paths[r.path][strings.ToLower(r.method)] = r.operation()
	}
	return c.reply(object{
		"openapi": "3.0.3", "info": object{"title": "lcdb", "version": "1"}, "paths": paths,
		"security": []object{{}, {"token": []string{}}},
		"components": object{
			"schemas": json.RawMessage(schemas), "securitySchemes": object{"token": object{"type": "http", "scheme": "bearer"}},
		},
	})
}

// content describes a body by the name of a schema, or by a media type.
func content(kind string) object {
	if strings.Contains(kind, "/") {
		return object{kind: object{}}
	}
	return object{jsonType: object{"schema": object{"$ref": "#/components/schemas/" + kind}}}
}

func (r *route) operation() object {
	parameters := []object{}
	for _, match := range regexp.MustCompile(`\{(\w+)\}`).FindAllStringSubmatch(r.path, -1) {
		parameters = append(parameters, object{"name": match[1], "in": "path", "required": true, "schema": object{"type": "string"}})
	}
	add := func(name, usage string, schema object) {
		required := name == "max_length" && r.body == ""
		parameters = append(parameters, object{"name": name, "in": "query", "description": usage, "schema": schema, "required": required})
	}
	for _, p := range command.Options() {
		switch name, text := command.FieldName(p.Name), (object{"type": "string"}); {
		case !r.takes(p.Name):
		case p.Value == "":
			add(name, p.Help, object{"type": "boolean"})
		case p.Repeats:
			add(name, p.Help, object{"type": "array", "items": text})
		default:
			add(name, p.Help, text)
		}
	}
	for _, f := range r.fields {
		schema := object{"type": f.kind}
		if f.kind == listKind {
			schema["items"] = object{"type": "string"}
		}
		add(f.name, f.usage, schema)
	}
	operation := object{"summary": r.summary, "parameters": parameters, "responses": object{
		"200":     object{"description": "Done", "content": content(r.result)},
		"default": object{"description": "Refused or failed", "content": content("Error")},
	}}
	if r.body != "" {
		operation["requestBody"] = object{"required": true, "content": content(r.body)}
	}
	return operation
}
