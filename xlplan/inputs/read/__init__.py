"""From records to problems: what each label means, the calendar, the units and the items."""
