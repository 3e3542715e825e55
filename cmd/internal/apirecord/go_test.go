package apirecord

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// signature writes a type without the names of parameters, which are free to change.
func signature(e ast.Expr) string {
	ast.Inspect(e, func(n ast.Node) bool {
		if f, ok := n.(*ast.FuncType); ok {
			for _, list := range []*ast.FieldList{f.Params, f.Results} {
				if list == nil {
					continue
				}
				var unnamed []*ast.Field
				for _, field := range list.List {
					for range max(1, len(field.Names)) {
						unnamed = append(unnamed, &ast.Field{Type: field.Type})
					}
				}
				list.List = unnamed
			}
		}
		return true
	})
	return types.ExprString(e)
}

func typeLines(spec *ast.TypeSpec) []string {
	s, isStruct := spec.Type.(*ast.StructType)
	if !isStruct { // an interface stands on one line, since a further method would break it too
		return []string{"type " + spec.Name.Name + " " + signature(spec.Type)}
	}
	lines := []string{"type " + spec.Name.Name + " struct"}
	for _, field := range s.Fields.List {
		if embedded := strings.TrimPrefix(signature(field.Type), "simple."); field.Names == nil && ast.IsExported(embedded) {
			lines = append(lines, "field "+spec.Name.Name+"."+embedded)
		}
		for _, name := range field.Names {
			if name.IsExported() {
				lines = append(lines, "field "+spec.Name.Name+"."+name.Name+" "+signature(field.Type))
			}
		}
	}
	return lines
}

func exported(file *ast.File) (lines []string) {
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			if n.Name.IsExported() && n.Recv == nil {
				lines = append(lines, n.Name.Name+" "+signature(n.Type))
			} else if n.Name.IsExported() && ast.IsExported(strings.TrimPrefix(signature(n.Recv.List[0].Type), "*")) {
				lines = append(lines, "("+signature(n.Recv.List[0].Type)+")."+n.Name.Name+" "+signature(n.Type))
			}
			return false
		case *ast.TypeSpec:
			if n.Name.IsExported() {
				lines = append(lines, typeLines(n)...)
			}
		case *ast.ValueSpec:
			for _, name := range n.Names {
				if name.IsExported() {
					lines = append(lines, "value "+name.Name)
				}
			}
		}
		return true
	})
	return lines
}

// files returns the paths that match patterns, which start at the top of the repository.
func files(patterns ...string) (paths []string) {
	for _, pattern := range patterns {
		matches, _ := filepath.Glob(filepath.Join("..", "..", "..", pattern)) // the patterns are well formed
		paths = append(paths, matches...)
	}
	return paths
}

// The record has all of db, and of the other packages what the docs, the examples or the signatures of db show.
func TestTheGoAPIIsAsRecorded(t *testing.T) {
	shown := map[string]bool{}
	show := func(text string) {
		for _, selector := range regexp.MustCompile(`\.[A-Z]\w*`).FindAllString(text, -1) {
			shown[selector[1:]] = true
		}
	}
	for _, path := range files("README.md", "docs/*.md", "examples/*/*.go", "*/example_test.go", "db/*/example_test.go") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		show(string(text))
	}
	var all []string
	name := regexp.MustCompile(`^(?:\(.*?\)\.|type |field |value )?(\w+)`) // of a field, that of its type
	for _, pkg := range []string{"db", "db/edgefile", "query", "cycles", "index"} {
		for _, path := range files(pkg + "/*.go") {
			if strings.HasSuffix(path, "_test.go") {
				continue
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			for _, line := range throughAliases(t, path, exported(file)) {
				parts := name.FindStringSubmatch(line)
				if pkg == "db" {
					_, declared, _ := strings.Cut(line[len(parts[0]):], " ")
					show(declared)
				}
				if pkg == "db" || shown[parts[1]] {
					all = append(all, pkg+": "+line)
				}
			}
		}
	}
	Compare(t, "go.txt", all)
}
