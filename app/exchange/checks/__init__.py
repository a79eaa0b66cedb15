"""Whether a project that can be read also makes sense. Only publishing asks."""
