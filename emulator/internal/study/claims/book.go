// Package claims reads the papers' claims, and holds them against result folders. docs/claims.md gives the format.
package claims

// Book is all the claims files. Every figure in it names runs that its scenarios make.
type Book struct {
	Index *Page
	Pages []*Page

	shapes map[string]*Shape
	// metrics holds, by scenario, the metrics that figures name, each with the first place that does.
	metrics map[string]map[string]string
}

// Page is one claims file.
type Page struct {
	Name, Title string
	// Summary stands on the first page, and again above the Body.
	Summary, Body []Block
	// Scenarios lists those that its figures name, in order of their first use.
	Scenarios []*Shape
}

// Block is a [Text], [Claim], [Table], [Chart] or [Ranking].
type Block interface{ block() }

// Text is Markdown with figures in it. It is left out unless all its conditions are met.
type Text struct {
	Pieces     []Piece
	Conditions []Condition
}

// Piece is some words, and then perhaps a figure.
type Piece struct {
	Words  string
	Figure *Figure
	// Choice, if there is one, stands in place of the figure: the words for above zero, for not told apart from it, and for below.
	Choice []string
}

// Condition is met if its case holds or, when Negated, was run and does not.
type Condition struct {
	Case
	Negated bool
}

// Claim is a sentence of a paper, and the cases in which it is tested.
type Claim struct {
	Says  string
	Cases []Case
}

// Case is one test of a claim.
type Case struct {
	Name   string
	Figure Figure
	Paper  Expectation
	// Bound is the upper limit of a success ratio, and nil for other metrics.
	Bound *Figure
}

// Table has a figure in each cell.
type Table struct {
	Caption string
	// Swept names the keys whose values are each row's Point.
	Swept, Headings, Columns []string
	Rows                     []Row
}

// Row is named figures: a line of a table or a ranking, or a curve of a chart.
type Row struct {
	// Name is the claims file's own. A row without one has the scenario's Point and Label, where they tell it from the others.
	Name    string
	Point   []string
	Label   string
	Figures []Figure
}

// Chart draws one metric of a scenario over its sweep, with a curve for each label.
type Chart struct {
	Caption, Metric string
	Scenario        *Shape
	Curves          []Row
	// Bounds holds the upper limit for each curve, if the metric is the success ratio.
	Bounds []Row
}

// Ranking orders the same schemes by success under several settings, of which the first is the reference.
type Ranking struct {
	Caption  string
	Settings []Row
}

func (Text) block()    {}
func (Claim) block()   {}
func (Table) block()   {}
func (Chart) block()   {}
func (Ranking) block() {}
