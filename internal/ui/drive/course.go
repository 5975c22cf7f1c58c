package drive

import (
	"cmp"
	"embed"
	"io/fs"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/simulation/scenario"
	"github.com/vialibera/vialibera/internal/ui/cab"
)

// A lesson's file is named by its place in the course and its id. The page has its title under that id.
//
//go:embed lessons/*.yaml
var lessonFiles embed.FS

// lesson is a scenario that can be chosen in the page.
type lesson struct {
	// id is empty for the scenario that the command was started with.
	id       string
	scenario *scenario.Scenario
}

// loadCourse returns the built-in lessons, in order.
func loadCourse() ([]lesson, error) {
	names, err := fs.Glob(lessonFiles, "lessons/*.yaml")
	if err != nil {
		return nil, err
	}
	var course []lesson
	for _, name := range names {
		s, err := scenario.LoadFS(lessonFiles, name)
		if err != nil {
			return nil, err
		}
		_, id, _ := strings.Cut(strings.TrimSuffix(name, ".yaml"), "-")
		course = append(course, lesson{id, s})
	}
	return course, nil
}

func isLesson(s *scenario.Scenario) bool { return s.Briefing != scenario.Words{} }

// forPerson returns a scenario as a person drives it. They can hand over to a driver who keeps the
// rules. They take the time that they like, except in a lesson, which ends as its scenario says.
func forPerson(s scenario.Scenario) *scenario.Scenario {
	s.Driver.Mistakes, s.Driver.Actions = nil, nil
	if !isLesson(&s) {
		s.End.Patient, s.End.AtS = true, 0
	}
	s.Then = slices.Clone(s.Then)
	for i := range s.Then {
		if leg := &s.Then[i]; leg.Driver != nil {
			lawful := *leg.Driver
			lawful.Mistakes, lawful.Actions, leg.Driver = nil, nil, &lawful
		}
	}
	return &s
}

// syllabusOf tells the page which run this is, and which others there are.
func syllabusOf(runs []lesson, chosen int) *cab.Syllabus {
	s := runs[chosen].scenario
	syllabus := &cab.Syllabus{
		Chosen: runs[chosen].id, Title: cmp.Or(s.Name, s.Line.Name),
		Briefing: cab.Words(s.Briefing), Debrief: cab.Words(s.Debrief),
	}
	for _, l := range runs[1:] {
		syllabus.Course = append(syllabus.Course, l.id)
	}
	return syllabus
}
