package playback

import (
	"errors"

	"github.com/vialibera/vialibera/internal/analysis/recording"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/mapmatch"
)

// reading returns the options for the file's reader, with the ways to put a run on its track.
func (f *file) reading() recording.Options {
	reading := f.Reading
	if f.StartM != nil {
		return reading // The user has said where the run is.
	}
	if f.Line != nil && f.Line.HasPosts() {
		reading.FromPosts = f.Line.PlaceNear
	}
	if f.Map != nil || f.Line != nil && len(f.Line.Geometry) > 0 {
		reading.Locate = f.locate
	}
	return reading
}

// locate matches a run's fixes to the map, or to the line's geometry, and keeps the line that they lie on.
func (f *file) locate(fixes []recording.Fix) ([]recording.TrackPlace, error) {
	trace := make([]mapmatch.Fix, len(fixes))
	for i, fix := range fixes {
		trace[i] = mapmatch.Fix{TimeS: fix.TimeS, Lat: fix.Latitude, Lon: fix.Longitude}
	}
	var match *mapmatch.Match
	var err error
	if f.Map != nil {
		match, err = mapmatch.OnMap(f.Map, trace)
	} else {
		match, err = mapmatch.OnLine(f.Line, trace)
	}
	if err != nil {
		return nil, err
	}
	f.track, f.matched = match.Line, match.Summary()
	places := make([]recording.TrackPlace, len(match.Places))
	for i, p := range match.Places {
		places[i] = recording.TrackPlace{AtM: p.AtM, Found: p.OK}
	}
	return places, nil
}

// lineFor returns the line that a run is laid along, if there is one.
func (f *file) lineFor(info *recording.Info) (*line.Line, error) {
	switch {
	case info.Located:
		return f.track, nil
	case f.Map != nil:
		return nil, errors.New("it has no latitude and longitude to place it on the map by; make a line file with \"onboard line import\", and pass it as --line")
	case f.Line != nil && f.StartM == nil && info.Falling:
		return nil, errors.New("its positions count down, and a line's count up; say with --start where on the line it begins, or give the line its posts")
	case info.Attempt > 1 && (!info.Placed || info.Falling && f.StartM == nil):
		return nil, nil // Nothing says where the save was made.
	}
	return f.Line, nil
}
