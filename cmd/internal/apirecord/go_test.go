package apirecord

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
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
		if embedded := signature(field.Type); field.Names == nil && ast.IsExported(embedded) {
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

func TestTheGoAPIIsAsRecorded(t *testing.T) {
	var all []string
	internal := regexp.MustCompile(`\b(store|planner|lens|codec|pairs|lines|spill|message|scan|table|flat|simple|multi|schedule)\.`)
	for _, pkg := range []string{"cycles", "query", "index", "db", "db/edgefile"} {
		paths, _ := filepath.Glob(filepath.Join("..", "..", "..", pkg, "*.go"))
		for _, path := range paths {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
			if err != nil {
				t.Fatal(err)
			} else if strings.HasSuffix(path, "_test.go") {
				continue
			}
			for _, line := range exported(file) {
				all = append(all, pkg+": "+line)
				if internal.MatchString(line) {
					t.Errorf("an internal type is in a public signature: %s", line)
				}
			}
		}
	}
	Compare(t, "go.txt", all)
}
