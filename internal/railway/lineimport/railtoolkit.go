package lineimport

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
)

var schemaVersions = []string{"2022.05", "2024.07"}

// section is a characteristic section, in metres, km/h and ‰. A value that it
// leaves out goes on from the section before.
type section struct {
	Position   *float64 `yaml:"position"`
	Speed      *float64 `yaml:"speed"`
	Resistance *float64 `yaml:"resistance"`
	node       yamlfile.Node
}

// readRailtoolkit reads a running path.
func readRailtoolkit(root yamlfile.Node, wanted string) (*profile, error) {
	if schema, ok := root.Get("schema"); ok && !strings.Contains(strings.ToLower(schema.Text()), "running-path") {
		return nil, schema.Errorf("the schema is %.80q; a line comes from a running path", schema.Text())
	}
	version, err := need(root, "schema_version")
	if err != nil {
		return nil, err
	}
	if !slices.Contains(schemaVersions, version.Text()) {
		return nil, version.Errorf("schema version %.20q is not one that is known: %s", version.Text(), strings.Join(schemaVersions, ", "))
	}
	path, err := choosePath(root, wanted)
	if err != nil {
		return nil, err
	}
	sections, err := readSections(path)
	if err != nil {
		return nil, err
	}
	p := &profile{notes: []string{"The gradients are the path's resistances, which may include that of curves."}}
	p.Name = cmp.Or(textOf(path, "name"), textOf(path, "description"), textOf(path, "id"))

	// The mileage may begin anywhere and run either way.
	first, last := *sections[0].Position, *sections[len(sections)-1].Position
	along := func(mileage float64) float64 {
		if last < first {
			return rounded(first - mileage)
		}
		return rounded(mileage - first)
	}
	if first != 0 || last < first {
		p.notes = append(p.notes, fmt.Sprintf("Positions count from the path's start: 0 is its %.10g m, and the end its %.10g m.", first, last))
	}
	if err := p.setLength(sections[len(sections)-1].node, along(last)); err != nil {
		return nil, err
	}
	if err := p.addSections(sections, along); err != nil {
		return nil, err
	}
	return p, p.addPlatforms(path, along)
}

func choosePath(root yamlfile.Node, wanted string) (yamlfile.Node, error) {
	list, err := need(root, "paths")
	if err != nil {
		return list, err
	}
	paths := list.Items()
	var ids []string
	for _, path := range paths {
		id, name := textOf(path, "id"), textOf(path, "name")
		if wanted == "" && len(paths) == 1 || wanted != "" && (wanted == id || wanted == name) {
			return path, nil
		}
		ids = append(ids, cmp.Or(id, name))
	}
	switch {
	case len(paths) == 0:
		return list, list.Errorf("paths needs a list with a path in it")
	case wanted == "":
		return list, list.Errorf("there are %d paths; choose one with --path: %.200s", len(paths), strings.Join(ids, ", "))
	default:
		return list, list.Errorf("%w", yamlfile.Unknown("path", wanted, ids))
	}
}

// readSections takes rows (2022.05), entries with keys (2024.07), and entries
// under their positions (a draft of 2024.07).
func readSections(path yamlfile.Node) ([]section, error) {
	list, err := need(path, "characteristic_sections")
	if err != nil {
		return nil, err
	}
	var sections []section
	for _, item := range list.Items() {
		s, err := readSection(item)
		if err != nil {
			return nil, err
		}
		sections = append(sections, s)
	}
	for position, item := range list.Entries() {
		s := section{node: position}
		if err := cmp.Or(item.Decode(&s), position.Decode(&s.Position)); err != nil {
			return nil, err
		}
		sections = append(sections, s)
	}
	if len(sections) < 2 {
		return nil, list.Errorf("characteristic_sections needs at least two entries: the last marks the end")
	}
	if sections[0].Speed == nil {
		return nil, sections[0].node.Errorf("the first section has no speed")
	}
	return sections, nil
}

func readSection(item yamlfile.Node) (section, error) {
	s := section{node: item}
	if item.IsMap() {
		_, missing := need(item, "position")
		err := cmp.Or(item.Decode(&s), missing)
		return s, err
	}
	var row []float64
	if err := item.Decode(&row); err != nil {
		return s, err
	}
	if len(row) != 3 {
		return s, item.Errorf("a section needs three numbers (position, speed, resistance), but this has %d", len(row))
	}
	s.Position, s.Speed, s.Resistance = &row[0], &row[1], &row[2]
	return s, nil
}

// addSections leaves out the values of the last section, which only marks the end.
func (p *profile) addSections(sections []section, along func(float64) float64) error {
	beforeM := math.Inf(-1)
	for i, s := range sections {
		atM := along(*s.Position)
		if atM <= beforeM {
			return s.node.Errorf("positions must all rise or all fall, but %.10g follows %.10g", *s.Position, *sections[i-1].Position)
		}
		beforeM = atM
		var speedErr, gradientErr error
		if s.Speed != nil && atM < p.LengthM {
			speedErr = p.addSpeed(s.node, atM, *s.Speed)
		}
		if s.Resistance != nil && atM < p.LengthM {
			gradientErr = p.addGradient(s.node, atM, *s.Resistance)
		}
		if err := errors.Join(speedErr, gradientErr); err != nil {
			return err
		}
	}
	return nil
}

// A point of interest has only a free label, so a stopping place is told by its words.
var (
	platformLabel = regexp.MustCompile(`(?i)platform|station|bahnsteig|bahnhof|stazione|fermata`)
	signalLabel   = regexp.MustCompile(`(?i)signal|segnale|clearing|view`)
)

func (p *profile) addPlatforms(path yamlfile.Node, along func(float64) float64) error {
	points, ok := path.Get("points_of_interest")
	if !ok {
		return nil
	}
	for _, point := range points.Items() {
		position, hasPosition := point.Get("position")
		label := cmp.Or(textOf(point, "label"), textOf(point, "id"))
		if row := point.Items(); len(row) >= 2 {
			position, hasPosition, label = row[0], true, row[1].Text()
		}
		if !hasPosition || !platformLabel.MatchString(label) || signalLabel.MatchString(label) {
			continue
		}
		var mileage float64
		if err := position.Decode(&mileage); err != nil {
			return err
		}
		if atM := along(mileage); atM >= 0 && atM <= p.LengthM {
			p.Stations = append(p.Stations, line.Station{Name: label, AtM: atM})
		}
	}
	slices.SortStableFunc(p.Stations, func(a, b line.Station) int { return cmp.Compare(a.AtM, b.AtM) })
	return nil
}
