"""Daily temperature and rainfall."""
