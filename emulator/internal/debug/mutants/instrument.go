package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strings"
)

// mutant is one statement removed, or one condition inverted.
type mutant struct {
	number       int
	file         string
	line         int
	change, code string
	schemes      []string
}

func (m mutant) String() string {
	return fmt.Sprintf("%s:%d %s `%.90s`", m.file, m.line, m.change, strings.Join(strings.Fields(m.code), " "))
}

// evidence matches the code that only informs the observer. To break it would be to break the checks, and not the scheme.
var evidence = regexp.MustCompile(`(?i:audit|witness)|\.probe\.|probe[A-Z]|^(n\.)?tell[A-Z]|startChecks\(|^schemes\.(Tell|Follow|Always|Sometimes)\(|^follow\(|\.Report\(|^panic\(`)

type insertion struct {
	at   int
	text string
}

// instrument puts every mutant of a file behind the switch, numbered from first on.
func instrument(name string, text []byte, first int) ([]byte, []mutant, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, name, text, parser.SkipObjectResolution)
	if err != nil {
		return nil, nil, err
	}
	offset := func(p token.Pos) int { return files.Position(p).Offset }
	source := func(n ast.Node) string { return string(text[offset(n.Pos()):offset(n.End())]) }
	var (
		found      []mutant
		insertions []insertion
	)
	wrap := func(n ast.Node, change, before, after string) {
		if head, _, _ := strings.Cut(source(n), "\n"); !evidence.MatchString(head) {
			m := mutant{number: first + len(found), file: name, line: files.Position(n.Pos()).Line, change: change, code: source(n)}
			found = append(found, m)
			insertions = append(insertions, insertion{offset(n.Pos()), fmt.Sprintf(before, m.number)}, insertion{offset(n.End()), after})
		}
	}
	invert := func(condition ast.Expr) { wrap(condition, "inverts", "(mutantInForce == %d) != (", ")") }
	remove := func(list []ast.Stmt) {
		for _, s := range list {
			if isRemovable(s) {
				wrap(s, "removes", "if mutantInForce != %d { ", " }")
			}
		}
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.IfStmt:
			if evidence.MatchString(source(n.Cond)) {
				return false
			}
			invert(n.Cond)
		case *ast.SwitchStmt:
			for _, clause := range n.Body.List {
				if conditions := clause.(*ast.CaseClause).List; n.Tag == nil && len(conditions) == 1 {
					invert(conditions[0])
				}
			}
		case *ast.BlockStmt:
			remove(n.List)
		case *ast.CaseClause:
			remove(n.Body)
		}
		return true
	})
	slices.SortStableFunc(insertions, func(a, b insertion) int { return cmp.Compare(a.at, b.at) })
	var out []byte
	done := 0
	for _, i := range insertions {
		out, done = append(append(out, text[done:i.at]...), i.text...), i.at
	}
	return append(out, text[done:]...), found, nil
}

// isRemovable reports whether the code compiles without a statement.
func isRemovable(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.ExprStmt, *ast.IncDecStmt:
		return true
	case *ast.AssignStmt:
		return s.Tok != token.DEFINE
	case *ast.BranchStmt:
		return s.Tok == token.CONTINUE
	}
	return false
}
