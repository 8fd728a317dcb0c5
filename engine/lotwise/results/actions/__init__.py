"""What to do about open orders and surplus stock, as an MRP's action messages say it."""
