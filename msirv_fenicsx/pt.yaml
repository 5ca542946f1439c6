"Notes": "Observações"
