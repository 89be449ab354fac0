apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: postgres
spec:
  serviceName: postgres
  selector:
    matchLabels: { app: postgres }
  template:
    metadata:
      labels: { app: postgres }
    spec:
      containers:
        - name: postgres
          image: postgres:17-alpine
          env:
            - { name: POSTGRES_USER, value: nmer }
            - { name: PGDATA, value: /var/lib/postgresql/data/nmer }
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: { name: nmer, key: POSTGRES_PASSWORD }
          readinessProbe:
            exec:
              command: [pg_isready, --host, 127.0.0.1, --username, nmer]
          resources:
            requests: { cpu: "1", memory: 2Gi }
          volumeMounts:
            - { name: database, mountPath: /var/lib/postgresql/data }
  volumeClaimTemplates:
    - metadata:
        name: database
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 50Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: postgres
spec:
  selector: { app: postgres }
  ports:
    - port: 5432
