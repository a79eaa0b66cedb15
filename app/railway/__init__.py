"""The railway itself: projects, impulses, objects, track and routes. No I/O."""
