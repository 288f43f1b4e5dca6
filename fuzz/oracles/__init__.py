"""References that decide a script without any of Summit's methods."""
