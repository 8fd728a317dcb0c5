"""Works out how each input table must change, whatever its layout. Nothing here edits the file."""
