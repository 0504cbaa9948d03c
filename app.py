"""The dashboard's entry point."""

from pages.parts.shell import navigation

navigation().run()
