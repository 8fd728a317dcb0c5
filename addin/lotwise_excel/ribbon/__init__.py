"""What happens after a click on the ribbon."""
